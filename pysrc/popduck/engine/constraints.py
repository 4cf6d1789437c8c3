"""What a year's result must meet. Each constraint changes the year's account so that it still closes."""

from dataclasses import dataclass

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Floats, Ints
from popduck.demography.control import Areas, ControlTotals, control
from popduck.engine.housing import Housing
from popduck.engine.migration import NET


@dataclass(frozen=True)
class Control:
    """The territories of each `area` [territory] add up to its `totals`, which has an item for each year.

    With `gross` flows the gap is closed by scaling arrivals and departures; otherwise it is added to the
    balance.
    """

    area: Ints
    totals: tuple[ControlTotals, ...]
    gross: bool = True

    def apply(self, account: Account, lead: int, scopes: list[str]) -> None:
        """Change `account`, of the year `lead` years after the base, through the flows in `scopes`."""
        control(account, self.totals[lead], Areas(self.area), scopes, self.gross)


@dataclass(frozen=True)
class GivenStocks:
    """Each year ends with these `stocks` [year, territory, subgroup, sex, age], which another method
    projected.
    """

    stocks: Floats

    def apply(self, account: Account, lead: int, scopes: list[str]) -> None:
        """Births and deaths stand, and net migration is what remains."""
        account.end = self.stocks[lead]
        net = account.end - account.start + account.deaths
        account.arrivals, account.departures = {NET: np.maximum(net, 0.0)}, {NET: np.maximum(-net, 0.0)}
        account.adjustment = account.unmet = np.zeros_like(net[..., :1])


Constraint = Housing | Control | GivenStocks
