"""What a year's result must meet. Each constraint changes the year's account so that it still closes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Bools, Floats, Ints, ratio
from popduck.demography.control import Areas, ControlTotals, add_net, control
from popduck.engine.ledger import Figure, Ledger
from popduck.engine.migration import NET


class Constraint(Protocol):
    """A change to each year's account. It holds only plain data, so that a problem can be pickled."""

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Change the year's `account`, and tell the `ledger` what the user asked for and what is held."""


@dataclass(frozen=True)
class Held:
    """Marks the figures that the user gave. Each of the `measures` has a mask [year, territory] of them.

    A control must leave them as they are, unless they `give_way` to it.
    """

    measures: Mapping[str, Bools]
    give_way: bool = False

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Record what was asked for, including departures that had nobody left to make them."""
        unmet, readings = account.unmet.sum(axis=(1, 2, 3)), ledger.readings()
        for measure, years in self.measures.items():
            (events, read), given = readings[measure], years[min(ledger.lead, len(years) - 1)]
            asked = read(account) + {"emigrants": unmet, "net_migration": -unmet}.get(measure, 0)
            ledger.ask(Figure(measure), np.where(given, asked, np.nan), read)
            ledger.hold(events, given & (not self.give_way))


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

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Territories that are not held make up the difference, as far as they can."""
        if ledger.controlled is not None and np.allclose(account.end, ledger.controlled, rtol=0, atol=1e-7):
            return
        totals, areas = self.totals[ledger.lead], Areas(self.area)
        before = account.net_arrivals.sum(axis=-1)
        control(account, totals, areas, ledger.scopes, self.gross, self.by_people, ledger.held)
        ledger.correction = ledger.correction + account.net_arrivals.sum(axis=-1) - before
        ledger.controlled = account.end


@dataclass(frozen=True)
class GivenStocks:
    """Each year ends with the `stocks` [year, territory, subgroup, sex, age] of another method."""

    stocks: Floats

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Births and deaths stand, and net migration is what remains."""
        account.end = self.stocks[ledger.lead]
        net = account.end - account.start + account.deaths
        account.arrivals, account.departures = {NET: np.maximum(net, 0.0)}, {NET: np.maximum(-net, 0.0)}
        account.adjustment = account.unmet = np.zeros_like(net[..., :1])
        ledger.scopes = [NET]


@dataclass(frozen=True)
class Unadjusted:
    """What a control left as an adjustment becomes net migration, for a method that gives only a balance."""

    def apply(self, account: Account, ledger: Ledger) -> None:
        """It goes to the first of the scopes."""
        add_net(account, account.adjustment, ledger.scopes[0])
        account.adjustment = np.zeros_like(account.adjustment)


@dataclass(frozen=True)
class GivenTotals:
    """Net migration takes each territory to the `totals` [year, territory] of a method or a draw.

    `cohort_gains` [year, territory, age] come first. The rest is shared by each age's people times their
    `mobility` [age]. Neither takes more than half of a cohort in a year.
    """

    totals: Floats
    mobility: Floats
    cohort_gains: Floats | None = None

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Add the migrants to the first of the scopes."""
        by_age = account.end.sum(axis=(1, 2))
        gains = 0.0 if self.cohort_gains is None else self.cohort_gains[ledger.lead]
        factor = 1 + np.clip(ratio(gains, by_age), -0.5, 0.5)
        people = by_age * factor
        rate = ratio(self.totals[ledger.lead] - people.sum(axis=1), (people * self.mobility).sum(axis=1))
        factor *= np.maximum(1 + np.outer(rate, self.mobility), 0.5)
        change = account.end * (factor - 1)[:, None, None]
        account.end = account.end + change
        add_net(account, change, ledger.scopes[0])
