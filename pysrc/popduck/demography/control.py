"""Making territories add up to their control area (IGE; IEEX).

Territories are sorted by area. Arrays with an area axis are [area, sex, age], summed over subgroups.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio, total
from popduck.demography.step import Account


@dataclass(frozen=True)
class Margins:
    """Totals over cells, at whatever detail is known: by sex and age, by broad ages, or one for an area.

    `cell` [area, sex, age] indexes `totals`. A NaN total leaves its cells free.
    """

    cell: Ints
    totals: Floats

    @classmethod
    def exact(cls, values: Floats) -> "Margins":
        """One total for every cell of `values`."""
        return cls(np.arange(values.size).reshape(values.shape), values.ravel())

    def sum(self, values: Floats) -> Floats:
        """`values` [area, sex, age] summed like the totals."""
        return np.bincount(self.cell.ravel(), values.ravel(), len(self.totals)).astype(np.float64)

    def less(self, values: Floats) -> "Margins":
        """The totals without `values` [area, sex, age]."""
        return Margins(self.cell, np.maximum(self.totals - self.sum(values), 0.0))

    def spread(self, like: Floats) -> Floats:
        """The totals spread over their cells in proportion to `like`, which free cells keep."""
        weight = np.where(self.sum(like)[self.cell] > 0, like, 1.0)
        spread = weight * ratio(self.totals, self.sum(weight))[self.cell]
        return np.where(np.isnan(self.totals)[self.cell], like, spread)


@dataclass(frozen=True)
class ControlTotals:
    """What the areas must come to in one step. `births` has an age axis of length 1.

    Where the control has no `net_migration` [area, sex, age], migration is moved to meet the stock in the
    areas that `absorb` [area, 1, 1]. A gap that comes from a different base or a census is no one's move.
    """

    end: Margins
    births: Margins | None = None
    mothers: Floats | None = None
    deaths: Margins | None = None
    net_migration: Floats | None = None
    absorb: Bools | bool = True


class Areas:
    """Sums territories to their areas, and hands area figures back."""

    def __init__(self, area: Ints) -> None:
        self.area = area
        self.first = np.flatnonzero(np.diff(area, prepend=-1))

    @cached_property
    def _members(self) -> Any:
        """A sparse matrix [area, territory], with 1 where the territory is in the area.

        Multiplying by it sums the territories several times faster than `np.add.reduceat` does.
        """
        count = len(self.area)
        return scipy.sparse.csr_array((np.ones(count), np.arange(count), np.append(self.first, count)))

    def sum(self, values: Floats) -> Floats:
        """[territory, subgroup, ...] to [area, ...]"""
        if len(self.first) == 1:
            return np.asarray(values.sum(axis=(0, 1))[None])
        sums = self._members @ values.reshape(len(values), -1)
        return np.asarray(sums.reshape(-1, *values.shape[1:]).sum(axis=1))

    def back(self, values: Floats) -> Floats:
        """[area, ...] to something that broadcasts to [territory, subgroup, ...]"""
        return values[:, None] if len(self.first) == 1 else values[self.area, None]

    def share_out(self, totals: Floats, like: Floats, size: Floats) -> Floats:
        """Area `totals` shared in proportion to `like`, or to `size` in cells where `like` has nobody."""
        summed = self.sum(like)
        if np.any(empty := (summed <= 1e-200) & (totals != 0)):
            like = np.where(self.back(empty), size + 1e-9, like)
            summed = self.sum(like)
        return like * self.back(ratio(totals, summed))


def control(
    account: Account,
    target: ControlTotals,
    areas: Areas,
    flows: Collection[str],
    gross: bool,
    by_people: float = 0.0,
) -> None:
    """Change `account` so that it meets `target`.

    Births, deaths and the named `flows` are scaled by a common factor per area, sex and age. Where that
    would empty a cell, its outflow is capped and the rest is shared out again. What is still missing from
    the stock is the adjustment. Net flows have no size to scale by, so unless they are `gross`, the
    change is shared in proportion to the population. So is the share `by_people` of a change in gross flows.
    """
    size = account.start.sum(axis=(-2, -1), keepdims=True)
    if target.births is not None:
        _meet_births(account, target.births, target.mothers, areas, size)
    for _ in range(30):
        if target.deaths is not None:
            wanted = target.deaths.spread(areas.sum(account.deaths))
            account.deaths = areas.share_out(wanted, account.deaths, account.start)
        net = account.net_arrivals
        balance = account.start - account.deaths + net
        if flows:
            if target.net_migration is not None:
                gap = target.net_migration - areas.sum(np.broadcast_to(net, balance.shape))
            else:
                gap = target.end.spread(areas.sum(np.maximum(balance, 0.0))) - areas.sum(balance)
                gap *= target.absorb
            if gross:
                _scale_flows(account, gap, areas, flows, by_people)
            else:
                add_net(account, areas.share_out(gap, np.maximum(balance, 0.0), size), next(iter(flows)))
            balance = account.start - account.deaths + account.net_arrivals
        shortfall = -balance.min()
        if shortfall > 0:
            _cap_outflows(account, np.maximum(-balance, 0.0), flows)
        if shortfall < 1e-9:
            break

    if shortfall > 0:  # outflows were capped after the balance was last worked out
        balance = account.start - account.deaths + account.net_arrivals
    living = np.maximum(balance, 0.0)
    account.end = areas.share_out(target.end.spread(areas.sum(living)), living, size)
    account.adjustment = account.end - balance


def _meet_births(
    account: Account, births: Margins, mothers: Floats | None, areas: Areas, size: Floats
) -> None:
    born = account.start[..., :1]
    before = born.sum(axis=(1, 2))
    if mothers is not None:
        account.mothers = areas.share_out(mothers, account.mothers, account.women)
        expected = account.mothers.sum(axis=(1, 2))[:, None]
        born, before = born * ratio(expected, before)[:, None, None], expected
    account.start[..., :1] = areas.share_out(births.spread(areas.sum(born)), born, size)
    account.mothers = account.mothers * ratio(account.start[..., :1].sum(axis=(1, 2)), before)[:, None]


def _scale_flows(
    account: Account, gap: Floats, areas: Areas, flows: Collection[str], by_people: float
) -> None:
    """Raise arrivals and lower departures by one proportion, or the reverse, until one side is used up."""
    turnover = total((account.arrivals[name] + account.departures[name] for name in flows), gap)
    own = floats(0)
    if by_people:
        part = account.start * areas.back(ratio(by_people * gap, areas.sum(account.start)))
        own = np.clip(ratio(part, turnover), -0.5, 0.5)
        gap = gap - areas.sum(own * turnover)
    shift = np.clip(own + areas.back(ratio(gap, areas.sum(turnover))), -1.0, 1.0)
    for name in flows:
        account.arrivals[name] = account.arrivals[name] * (1 + shift)
        account.departures[name] = account.departures[name] * (1 - shift)


def add_net(account: Account, change: Floats, name: str) -> None:
    """Add `change` to the balance of the flow `name`, leaving each cell only arrivals or only departures."""
    net = account.arrivals[name] - account.departures[name] + change
    account.arrivals[name] = np.maximum(net, 0.0)
    account.departures[name] = account.arrivals[name] - net


def _cap_outflows(account: Account, excess: Floats, flows: Collection[str]) -> None:
    for name in flows:
        cut = np.minimum(excess, account.departures[name])
        account.departures[name] = account.departures[name] - cut
        account.unmet = account.unmet + cut
        excess = excess - cut
    account.deaths = np.maximum(account.deaths - excess, 0.0)
