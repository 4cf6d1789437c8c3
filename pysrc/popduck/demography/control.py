"""Making territories add up to their control area (IGE; IEEX).

Territories are sorted by area. Arrays with an area axis are [area, sex, age], summed over subgroups.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio, total
from popduck.demography.step import Account

MOST_EVENTS, MOST_PEOPLE = 2.0, 1.05
"""To make up for held territories, the others' events and people change by at most these factors."""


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

    def share_out(
        self, totals: Floats, like: Floats, size: Floats, held: Bools | None = None, most: float = MOST_EVENTS
    ) -> Floats:
        """Area `totals` shared in proportion to `like`, or to `size` in cells where `like` has nobody.

        The territories that are `held` keep their `like`, so far as a factor of at `most` on the others
        makes up the difference.
        """
        summed, weights = self.sum(like), like
        if np.any(empty := (summed <= 1e-200) & (totals != 0)):
            weights = np.where(self.back(empty), size + 1e-9, like)
            summed = self.sum(weights)
        shared = weights * self.back(ratio(totals, summed))
        if held is None:
            return shared
        free, kept = (shared.T * ~held).T, (like.T * held).T
        usual, wanted = self.sum(free), self.sum(kept)
        given = np.clip(totals - wanted, usual / most, usual * most)
        rest = self.share_out(np.maximum(totals - given, 0.0), kept, shared)
        return floats(free * self.back(ratio(given, usual)) + rest)


def control(
    account: Account,
    target: ControlTotals,
    areas: Areas,
    flows: Collection[str],
    gross: bool,
    by_people: float = 0.0,
    held: Mapping[str, Bools] | None = None,
) -> None:
    """Change `account` so that it meets `target`.

    Births, deaths and the named `flows` are scaled by a common factor per area, sex and age. Where that
    would empty a cell, its outflow is capped and the rest is shared out again. What is still missing from
    the stock is the adjustment. Net flows have no size to scale by, so unless they are `gross`, the
    change is shared in proportion to the population. So is the share `by_people` of a change in gross flows.

    `held` has the territories that keep their "births", "deaths" or "moves". Where the others cannot make up
    the difference, the control wins.
    """
    size, held = account.start.sum(axis=(-2, -1), keepdims=True), held or {}
    stays = held.get("moves")
    if target.births is not None:
        _meet_births(account, target.births, target.mothers, areas, size, held.get("births"))
    for _ in range(30):
        if target.deaths is not None:
            wanted = target.deaths.spread(areas.sum(account.deaths))
            account.deaths = areas.share_out(wanted, account.deaths, account.start, held.get("deaths"))
        net = account.net_arrivals
        balance = account.start - account.deaths + net
        if flows:
            if target.net_migration is not None:
                gap = target.net_migration - areas.sum(np.broadcast_to(net, balance.shape))
            else:
                gap = target.end.spread(areas.sum(np.maximum(balance, 0.0))) - areas.sum(balance)
                gap *= target.absorb
            for part, takes in _parts(gap, balance, areas, stays):
                if gross:
                    _scale_flows(account, part, areas, flows, by_people, takes)
                else:
                    like = np.maximum(balance, 0.0) * takes
                    add_net(account, areas.share_out(part, like, size), next(iter(flows)))
            balance = account.start - account.deaths + account.net_arrivals
        shortfall = -balance.min()
        if shortfall > 0:
            cap_outflows(account, np.maximum(-balance, 0.0), flows)
        if shortfall < 1e-9:
            break

    if shortfall > 0:  # outflows were capped after the balance was last worked out
        balance = account.start - account.deaths + account.net_arrivals
    living = np.maximum(balance, 0.0)
    if stays is not None:  # they keep any adjustment that they came with
        living = np.maximum(living + account.adjustment * stays[:, None, None, None], 0.0)
    account.end = areas.share_out(target.end.spread(areas.sum(living)), living, size, stays, MOST_PEOPLE)
    account.adjustment = account.end - balance


def _parts(gap: Floats, balance: Floats, areas: Areas, held: Bools | None) -> list[tuple[Floats, Floats]]:
    """The `gap` in migration as parts, each with a weight of 1 for the territories that take it."""
    if held is None:
        return [(gap, floats(1.0))]
    free = floats(~held)[:, None, None, None]
    people = areas.sum(np.maximum(balance, 0.0) * free)
    part = np.clip(gap, people * (1 / MOST_PEOPLE - 1), people * (MOST_PEOPLE - 1))
    return [(part, free), (gap - part, floats(1.0))]


def _meet_births(
    account: Account, births: Margins, mothers: Floats | None, areas: Areas, size: Floats, held: Bools | None
) -> None:
    born = account.start[..., :1]
    before = born.sum(axis=(1, 2))
    if mothers is not None:
        account.mothers = areas.share_out(mothers, account.mothers, account.women, held)
        expected = account.mothers.sum(axis=(1, 2))[:, None]
        born, before = born * ratio(expected, before)[:, None, None], expected
    account.start[..., :1] = areas.share_out(births.spread(areas.sum(born)), born, size, held)
    account.mothers = account.mothers * ratio(account.start[..., :1].sum(axis=(1, 2)), before)[:, None]


def _scale_flows(
    account: Account, gap: Floats, areas: Areas, flows: Collection[str], by_people: float, takes: Floats
) -> None:
    """Raise arrivals and lower departures by one proportion, or the reverse, until one side is used up."""
    turnover = total((account.arrivals[name] + account.departures[name] for name in flows), gap) * takes
    own, people = floats(0), account.start * takes
    if by_people:
        part = people * areas.back(ratio(by_people * gap, areas.sum(people)))
        own = np.clip(ratio(part, turnover), -0.5, 0.5)
        gap = gap - areas.sum(own * turnover)
    shift = np.clip(own + areas.back(ratio(gap, areas.sum(turnover))), -1.0, 1.0) * takes
    for name in flows:
        account.arrivals[name] = account.arrivals[name] * (1 + shift)
        account.departures[name] = account.departures[name] * (1 - shift)


def add_net(account: Account, change: Floats, name: str) -> None:
    """Add `change` to the balance of the flow `name`, leaving each cell only arrivals or only departures."""
    net = account.arrivals[name] - account.departures[name] + change
    account.arrivals[name] = np.maximum(net, 0.0)
    account.departures[name] = account.arrivals[name] - net


def cap_outflows(account: Account, excess: Floats, flows: Collection[str]) -> None:
    """Take the `excess` off the departures of these `flows`, and then off the deaths."""
    for name in flows:
        cut = np.minimum(excess, account.departures[name])
        account.departures[name] = account.departures[name] - cut
        account.unmet = account.unmet + cut
        excess = excess - cut
    account.deaths = np.maximum(account.deaths - excess, 0.0)
