"""Steering a projection by dwellings, after the Greater London Authority's housing-led model."""

from dataclasses import dataclass

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Floats, Ints, ratio, shares
from popduck.demography.migration import balancing_factor, likely_movers, mobility
from popduck.engine.migration import NET

_CELLS = (1, 2, 3)
_FEW = 1.0
"""The people who are taken to move each way, so that a territory with no gross flows has some to scale."""


@dataclass(frozen=True)
class Housing:
    """Each year, migration closes the share `weight` of the gap to the people that the dwellings hold.

    `capacity` [year, territory] is the households that they hold at the year's end, or NaN to follow the
    trend. `headship` [year, territory, subgroup, sex, age] is households per person; where it is 1, the
    capacity is in people. An `area` [territory] whose territories all have a capacity keeps its total, so
    that household size follows the area's.
    """

    capacity: Floats
    headship: Floats
    weight: float = 0.5
    area: Ints | None = None

    def apply(self, account: Account, lead: int, scopes: list[str]) -> None:
        """Move the population toward what the homes hold. Births and deaths do not change."""
        capacity, headship = (each[min(lead, len(each) - 1)] for each in (self.capacity, self.headship))
        trend = account.end.sum(axis=_CELLS)
        housed = capacity * ratio(trend, (headship * account.end).sum(axis=_CELLS), 1.0)
        if (area := self.area) is not None:
            housed = np.where(np.isnan(housed) & (trend == 0), 0.0, housed)
            housed = housed * ratio(np.bincount(area, trend), np.bincount(area, housed), 1.0)[area]
        before = account.end
        _migrate(account, np.nan_to_num(self.weight * (housed - trend))[:, None, None, None], scopes)
        account.housing = account.end - before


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
