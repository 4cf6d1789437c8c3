"""What a year's result must meet. Each constraint changes the year's account so that it still closes."""

from dataclasses import dataclass

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Floats, Ints, ratio
from popduck.demography.control import Areas, ControlTotals, add_net, control
from popduck.engine.housing import Housing
from popduck.engine.migration import NET


@dataclass(frozen=True)
class Control:
    """The territories of each `area` [territory] add up to its `totals`, which has an item for each year.

    With `gross` flows, arrivals and departures are scaled to close the gap, of which the share `by_people`
    goes by population and the rest by those flows. Otherwise the balance takes it.
    """

    area: Ints
    totals: tuple[ControlTotals, ...]
    gross: bool = True
    by_people: float = 0.0

    def apply(self, account: Account, lead: int, scopes: list[str]) -> None:
        """Change `account`, of the year `lead` years after the base, through the flows in `scopes`."""
        control(account, self.totals[lead], Areas(self.area), scopes, self.gross, self.by_people)


@dataclass(frozen=True)
class GivenStocks:
    """Each year ends with the `stocks` [year, territory, subgroup, sex, age] of another method."""

    stocks: Floats

    def apply(self, account: Account, lead: int, scopes: list[str]) -> None:
        """Births and deaths stand, and net migration is what remains."""
        account.end = self.stocks[lead]
        net = account.end - account.start + account.deaths
        account.arrivals, account.departures = {NET: np.maximum(net, 0.0)}, {NET: np.maximum(-net, 0.0)}
        account.adjustment = account.unmet = np.zeros_like(net[..., :1])


@dataclass(frozen=True)
class Unadjusted:
    """What a control left as an adjustment becomes net migration, for a method that gives only a balance."""

    def apply(self, account: Account, lead: int, scopes: list[str]) -> None:
        """It goes to the first of the `scopes`."""
        add_net(account, account.adjustment, scopes[0])
        account.adjustment = np.zeros_like(account.adjustment)


@dataclass(frozen=True)
class GivenTotals:
    """Net migration takes each territory to its `totals` [year, territory] at the year's end.

    `cohort_gains` [year, territory, age] come first. The rest is shared by each age's people times their
    `mobility` [age]. Neither takes more than half of a cohort in a year.
    """

    totals: Floats
    mobility: Floats
    cohort_gains: Floats | None = None

    def apply(self, account: Account, lead: int, scopes: list[str]) -> None:
        """Add the migrants to the first of the `scopes`."""
        by_age = account.end.sum(axis=(1, 2))
        gains = 0.0 if self.cohort_gains is None else self.cohort_gains[lead]
        factor = 1 + np.clip(ratio(gains, by_age), -0.5, 0.5)
        people = by_age * factor
        rate = ratio(self.totals[lead] - people.sum(axis=1), (people * self.mobility).sum(axis=1))
        factor *= np.maximum(1 + np.outer(rate, self.mobility), 0.5)
        change = account.end * (factor - 1)[:, None, None]
        account.end = account.end + change
        add_net(account, change, scopes[0])


Constraint = Housing | Control | GivenStocks | GivenTotals | Unadjusted
