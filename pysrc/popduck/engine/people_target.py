"""A target on people times rates, met through migration, as in London's housing-led model."""

from dataclasses import dataclass

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Floats, Ints, ratio, shares
from popduck.demography.migration import balancing_factor, likely_movers, mobility
from popduck.engine.ledger import Ledger
from popduck.engine.migration import NET

HOUSED = "housed_population"
"""The measure of a target that comes from dwellings."""

_CELLS = (1, 2, 3)
_FEW = 1.0
"""The people who are taken to move each way, so that a territory with no gross flows has some to scale."""


@dataclass(frozen=True)
class PeopleTarget:
    """Each year, migration closes the share `weight` of the gap to the people that the `values` imply.

    `values` [year, territory] are sums of people times `rates` [year, territory, subgroup, sex, age] at the
    year's end, or NaN to follow the trend. For housing, the values are the households that the dwellings
    hold, and the rates are headship. An `area` [territory] whose territories all have a value keeps its
    total, so that household size follows the area's.
    """

    measure: str
    values: Floats
    rates: Floats
    weight: float = 1.0
    area: Ints | None = None

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Births and deaths do not change."""
        values, rates = (each[min(ledger.lead, len(each) - 1)] for each in (self.values, self.rates))
        before, trend = account.end, _people(account)
        implied = values * ratio(trend, (rates * before).sum(axis=_CELLS), 1.0)
        if (area := self.area) is not None:
            implied = np.where(np.isnan(implied) & (trend == 0), 0.0, implied)
            implied = implied * ratio(np.bincount(area, trend), np.bincount(area, implied), 1.0)[area]
        gap = self.weight * (implied - trend)
        _migrate(account, np.nan_to_num(gap)[:, None, None, None], ledger.scopes)
        ledger.ask(self.measure, trend + gap, _people)
        if self.measure == HOUSED:
            account.housing = account.end - before


def _people(account: Account) -> Floats:
    return np.asarray(account.end.sum(axis=_CELLS))


def _migrate(account: Account, gap: Floats, scopes: list[str]) -> None:
    """Add `gap` net migrants: arrivals are multiplied, and departures divided, by one factor."""
    gross, end = [scope for scope in scopes if scope != NET], account.end
    few_in = _FEW * shares(likely_movers(end), _CELLS)
    few_out = _FEW * shares(end * mobility(end.shape[-1]), _CELLS)
    arriving, leaving = (
        sum((side[scope] for scope in gross), few).sum(axis=_CELLS, keepdims=True)
        for side, few in ((account.arrivals, few_in), (account.departures, few_out))
    )
    factor = np.where(gap == 0, 1.0, balancing_factor(arriving - leaving + gap, arriving, leaving))
    before = account.net_arrivals
    for scope in gross:
        account.arrivals[scope] = account.arrivals[scope] * factor
        account.departures[scope] = account.departures[scope] / factor
    more = few_in * (factor - 1) - few_out * (1 / factor - 1)
    balance = end + account.net_arrivals - before + more
    # Those who cannot leave a cell, because it is empty, leave from the others.
    left = np.maximum(balance, 0.0)
    account.end = (
        left * ratio(np.maximum(balance.sum(axis=_CELLS), 0), left.sum(axis=_CELLS))[:, None, None, None]
    )
    more = more + account.end - balance
    account.arrivals[scopes[0]] = account.arrivals[scopes[0]] + np.maximum(more, 0.0)
    account.departures[scopes[0]] = account.departures[scopes[0]] + np.maximum(-more, 0.0)
