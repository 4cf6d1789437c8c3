"""People who come on top of the trend: those of new homes, and extra migrants."""

from dataclasses import dataclass, replace

import numpy as np

from popduck.demography import Account, Flow, Rates, Rule, step
from popduck.demography.ages import cohorts
from popduck.demography.arrays import Floats, Ints, ratio
from popduck.engine.special import balanced

HOUSING, EXTRA = "housing", "extra"
"""The scopes of the moves into new homes, and of extra migrants."""


@dataclass(frozen=True)
class Addition:
    """People added on top of the trend, such as those in new homes.

    `people` [year, territory, subgroup, sex, age] arrive in `scope`, or leave if it `is_loss`. They are
    followed apart from the trend, which they leave as it is. They age, die and bear children at their
    territory's rates, and any who move on are taken to be replaced by their like. With an `area` [territory],
    its other territories lose what each one gains.
    """

    scope: str
    people: Floats
    is_loss: bool = False
    area: Ints | None = None

    def own_account(self, lead: int, before: Floats, rates: Rates, rule: Rule) -> Account:
        """The year `lead` of those added so far, who numbered `before` at its start."""
        arriving = Flow(self.people[min(lead, len(self.people) - 1)])
        return step(before, replace(rates, flows={self.scope: arriving}), rule)

    def change(
        self, own: Account, before: Floats, trend: Account, at_risk: Floats, rates: Rates, rule: Rule
    ) -> tuple[Account, Floats]:
        """What `own` changes in the `trend` and in those `at_risk`, when the stock differed by `before`."""
        start, mothers = cohorts(before), self._placed(own.mothers, trend.mothers)
        start[..., 0] = rates.newborn(mothers)
        end, deaths = self._placed(own.end, trend.end), self._placed(own.deaths, trend.deaths)
        change = balanced(self.scope, start, end, deaths)
        change.mothers, change.women = mothers, self._placed(own.women, trend.women)
        if self.is_loss:
            change.unmet = np.minimum(own.arrivals[self.scope], np.maximum(own.end - trend.end, 0.0))
        if self.scope == HOUSING:
            change.housing = change.net_arrivals
        return change, self._placed(own.at_risk(rule), at_risk)

    def _placed(self, added: Floats, present: Floats) -> Floats:
        """The change in each cell. Nobody is taken from a cell beyond those `present` in it."""
        added = np.minimum(added, present) if self.is_loss else added
        if (area := self.area) is None:
            return -added if self.is_loss else added
        first = np.flatnonzero(np.diff(area, prepend=-1))
        others = np.add.reduceat(present, first)[area] - present
        added = np.where(others > 1e-9, added, 0.0)
        each = ratio(added, others)
        taken = np.add.reduceat(each, first)[area] - each
        if self.is_loss:
            return np.asarray(taken * present - added)
        most = np.maximum.reduceat(taken * (present > 0), first)[area]
        return np.asarray((added - taken * present) / np.maximum(most, 1.0))


def signed(scope: str, net: Floats, area: Ints | None = None) -> tuple[Addition, ...]:
    """The additions for the gains and the losses in `net`, where it has any."""
    sides = (np.maximum(net, 0.0), False), (np.maximum(-net, 0.0), True)
    return tuple(Addition(scope, people, is_loss, area) for people, is_loss in sides if people.any())
