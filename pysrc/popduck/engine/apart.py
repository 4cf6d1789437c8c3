"""The people whom a run keeps apart from the trend: special populations, and those added on top."""

from dataclasses import replace

import numpy as np

from popduck.demography import Account, Rates, Rule
from popduck.demography.arrays import Floats, ratio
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
        self._account: Account | None = None
        self.others = base - self._held if special else base

    def leaving_room(
        self, constraints: tuple[Constraint, ...], lead: int, mortality: Floats
    ) -> tuple[Constraint, ...]:
        """The year's constraints on the others. A control counts everyone, so it loses the special people."""
        if self._special is None:
            return constraints
        self._account, kept = self._special.account(lead, self._held, mortality), []
        for each in constraints:
            if isinstance(each, Control):
                self._account, totals = within(self._account, each.totals[lead], Areas(each.area))
                each = replace(each, totals=(totals,) * len(each.totals))
            kept.append(each)
        return tuple(kept)

    def put_back(self, account: Account, ledger: Ledger, rates: Rates, rule: Rule) -> None:
        """Make the others' `account`, and those at risk in the `ledger`, everyone's."""
        self.others = account.end
        if self._additions:  # newcomers have the rates that the constraints left
            mortality = np.minimum(ratio(account.deaths, ledger.at_risk, rates.mortality), 1.0)
            fertility = ratio(account.mothers, account.women, rates.fertility)
            rates = replace(rates, mortality=mortality, fertility=fertility)
        for at, addition in enumerate(self._additions):
            own = addition.own_account(ledger.lead, self._added[at], rates, rule)
            change = addition.change(own, self._changed[at], account, ledger, rates, rule)
            account.add(change)
            self._added[at], self._changed[at] = own.end, change.end
        if held := self._account:
            account.add(held)
            self._held, ledger.at_risk = held.end, ledger.at_risk + held.start
