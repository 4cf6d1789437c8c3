"""People who come on top of the trend: those of new homes, and extra migrants."""

from dataclasses import dataclass, replace

import numpy as np

from popduck.demography import Account, Flow, Rates, Rule, step
from popduck.demography.ages import cohorts
from popduck.demography.arrays import Floats, Ints, floats, ratio, shares
from popduck.engine.ledger import Figure, Ledger
from popduck.engine.special import balanced

HOUSING, EXTRA = "housing", "extra"
"""The scopes of the moves into new homes, and of extra migrants."""
_MEASURES = {
    HOUSING: ("new_residents", "displaced_residents"),
    EXTRA: ("extra_immigrants", "extra_emigrants"),
}
"""What the ledger calls the gains and the losses of each."""
_MOST_CHANGE = 1.25
"""The rates of a territory that gives up people change by at most this factor, up or down."""


@dataclass(frozen=True)
class Chance:
    """A development that is built with some `probability`.

    `share` [year, territory] is the part of an addition's people that is expected from it.
    """

    name: str
    probability: float
    share: Floats


@dataclass(frozen=True)
class Addition:
    """People added on top of the trend, such as those in new homes.

    `people` [year, territory, subgroup, sex, age] arrive in `scope`, or leave if it `is_loss`. They are
    followed apart from the trend, which they leave as it is. They age, die and bear children at their
    territory's rates, and any who move on are taken to be replaced by their like. With an `area` [territory],
    its other territories lose what each one gains, unless their moves are held. Only trajectories draw the
    `chances`. One that `refills`, as retirement flats do, also replaces those who die.
    """

    scope: str
    people: Floats
    is_loss: bool = False
    area: Ints | None = None
    chances: tuple[Chance, ...] = ()
    refills: bool = False

    def own_account(self, lead: int, before: Floats, rates: Rates, rule: Rule) -> Account:
        """The year `lead` of those added so far, who numbered `before` at its start."""
        arriving = self.people[min(lead, len(self.people) - 1)]
        if self.refills:
            earlier, cells = self.people[:lead].sum(axis=0), (1, 2, 3)
            left = step(before, replace(rates, flows={}), rule).end.sum(axis=cells, keepdims=True)
            empty = np.maximum(earlier.sum(axis=cells, keepdims=True) - left, 0.0)
            arriving = arriving + empty * shares(earlier, cells)
        return step(before, replace(rates, flows={self.scope: Flow(arriving)}), rule)

    def change(self, own: Account, before: Floats, trend: Account, ledger: Ledger, rates: Rates) -> Account:
        """What `own` changes in the `trend`, when the stock differed by `before`. It tells the `ledger`."""
        free = floats(~ledger.held.get("moves", np.zeros(len(before), dtype=bool)))

        def placed(added: Floats, present: Floats) -> Floats:
            # Rounding must not leave a cell just below zero.
            moved = np.subtract(*self._moved(added, present, free))
            return np.maximum(-moved if self.is_loss else moved, -present)

        women, at_risk = placed(own.women, trend.women), placed(own.at_risk(ledger.rule), ledger.at_risk)
        mothers = self._in_step(placed(own.mothers, trend.mothers), trend.mothers, ratio(women, trend.women))
        deaths = self._in_step(placed(own.deaths, trend.deaths), trend.deaths, ratio(at_risk, ledger.at_risk))
        start = cohorts(before)
        start[..., 0] = rates.newborn(mothers)
        change = balanced(self.scope, start, placed(own.end, trend.end), deaths)
        change.mothers, change.women, ledger.at_risk = mothers, women, ledger.at_risk + at_risk
        unmet = np.minimum(own.arrivals[self.scope], own.end - self._moved(own.end, trend.end, free)[0])
        if self.is_loss:
            change.unmet = unmet
        if self.scope == HOUSING:
            change.housing = change.net_arrivals
        asked = own.arrivals[self.scope].sum(axis=(1, 2, 3))
        figure = Figure(_MEASURES[self.scope][self.is_loss])
        others, applied = ledger.checks.get(figure, (floats(0), floats(0)))
        applied, asked = applied + asked - unmet.sum(axis=(1, 2, 3)), np.nan_to_num(others) + asked
        ledger.checks[figure] = np.where(asked > 0, asked, np.nan), applied
        return change

    def _moved(self, added: Floats, present: Floats, free: Floats) -> tuple[Floats, Floats]:
        """Those of the `added` who can move, and those of the `free` territories who make up for them.

        Nobody is taken from a cell beyond those `present` in it.
        """
        added = np.minimum(added, present) if self.is_loss else added
        if (area := self.area) is None:
            return added, floats(0)
        present = (present.T * free).T
        others = self._by_area(np.add, present, area) - present
        added = np.where(others > 1e-9, added, 0.0)
        each = ratio(added, others)
        taken = self._by_area(np.add, each, area) - each
        most = (
            1.0 if self.is_loss else np.maximum(self._by_area(np.maximum, taken * (present > 0), area), 1.0)
        )
        return added / most, taken * present / most

    def _in_step(self, change: Floats, events: Floats, growth: Floats) -> Floats:
        """The `change` in `events`, kept near the `growth` of those at risk wherever they become fewer."""
        usual = events * (1 + growth)
        left = np.clip(events + change, usual / _MOST_CHANGE, np.minimum(usual * _MOST_CHANGE, events))
        change = np.where(growth < 0, left - events, change)
        if (area := self.area) is None:
            return change
        gained, lost = (self._by_area(np.add, np.maximum(each, 0.0), area) for each in (change, -change))
        return np.where(change > 0, change * ratio(lost, gained), change)

    @staticmethod
    def _by_area(combine: np.ufunc, values: Floats, area: Ints) -> Floats:
        return floats(combine.reduceat(values, np.flatnonzero(np.diff(area, prepend=-1)))[area])


def signed(
    scope: str, net: Floats, area: Ints | None = None, chances: tuple[Chance, ...] = ()
) -> tuple[Addition, ...]:
    """Additions for the gains and the losses in `net`, where it has any."""
    sides = (np.maximum(net, 0.0), False), (np.maximum(-net, 0.0), True)
    return tuple(Addition(scope, people, is_loss, area, chances) for people, is_loss in sides if people.any())
