"""The people whom a run keeps apart from the trend: special populations, and those added on top."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Floats
from popduck.demography.control import Areas
from popduck.engine.additions import Addition
from popduck.engine.constraints import Constraint, Control
from popduck.engine.ledger import Ledger
from popduck.engine.special import Special, within


class Apart:
    """Follows them through one run. The step and the constraints see only the `others`."""

    def __init__(self, base: Floats, special: Special | None, additions: tuple[Addition, ...]) -> None:
        self._special, self._additions, nobody = special, additions, np.zeros_like(base)
        self._held = np.minimum(special.people[0], base) if special else nobody
        self._added, self._changed = [nobody] * len(additions), [nobody] * len(additions)
        self.others = base - self._held if special else base

    def leaving_room(self, constraints: tuple[Constraint, ...], ledger: Ledger) -> Iterator[Constraint]:
        """The year's constraints on the others. A control counts everyone, so it loses the special people."""
        if self._special:
            ledger.special = self._special.account(ledger.lead, self._held, ledger.rates.mortality)
        for each in constraints:
            if ledger.special and isinstance(each, Control):
                ledger.special, totals = within(ledger.special, each.totals[ledger.lead], Areas(each.area))
                each = replace(each, totals=(totals,) * len(each.totals))
            yield each

    def put_back(self, account: Account, ledger: Ledger) -> None:
        """Make the others' `account`, and those at risk in the `ledger`, everyone's."""
        self.others, rates = account.end, ledger.applied_rates(account) if self._additions else ledger.rates
        for at, addition in enumerate(self._additions):
            own = addition.own_account(ledger.lead, self._added[at], rates, ledger.rule)
            change = addition.change(own, self._changed[at], account, ledger, rates)
            account.add(change)
            self._added[at], self._changed[at] = own.end, change.end
        if held := ledger.special:
            account.add(held)
            self._held, ledger.at_risk = held.end, ledger.at_risk + held.start
