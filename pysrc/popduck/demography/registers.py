"""Registered flows, given at any level and detail, as cohorts of every territory.

Arrays are [territory, sex, cohort], with cohorts as in `dates`. Territories stand in tiers, from the top
down to the members, which are those being estimated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, ratio
from popduck.demography.control import Areas
from popduck.demography.smoothing import gaussian_weights
from popduck.demography.spreading import Counts, spread

Streams = dict[int, Floats]
"""A flow by how far it goes: 0 is to or from elsewhere, and n + 1 between places that share n ancestors."""

Register = Sequence[Mapping[int, Counts]]
"""One flow as it was registered: for each tier, the territories' own counts in each stream."""


@dataclass(frozen=True)
class Tiers:
    """`parents[k]` gives each territory of tier k + 1 its row in tier k, and never falls.

    `depths[k]` has the number of ancestors of each territory of tier k.
    """

    parents: Sequence[Ints]
    depths: Sequence[Ints]

    def up(self, values: Floats, tier: int) -> Floats:
        """`values` of the tier below, summed to `tier`."""
        return Areas(self.parents[tier]).sum(values[:, None])

    def sums(self, members: Floats) -> list[Floats]:
        """The members' values summed to every tier."""
        sums = [members]
        for tier in reversed(range(len(self.parents))):
            sums.insert(0, self.up(sums[0], tier))
        return sums

    def share_out(self, totals: Floats, like: Floats, size: Floats, tier: int) -> Floats:
        """The `totals` of the tier above, shared among `tier` as `Areas.share_out` does."""
        return Areas(self.parents[tier - 1]).share_out(totals, like[:, None], size[:, None])[:, 0]


class Registered:
    """One register spread over cohorts, in `tiers[k][stream]`.

    Counts are spread by `exposure` times the rates of the nearest ancestor that has counts. Where that
    ancestor is the lowest with any, its members share them; otherwise a member with none had none.
    """

    def __init__(self, register: Register, exposure: Floats, tiers: Tiers) -> None:
        self.register = register
        exposures = tiers.sums(exposure)
        self.reports = [
            np.any([counts.rows(len(rows)) for counts in own.values()] or [np.zeros(len(rows), bool)], axis=0)
            for own, rows in zip(register, exposures, strict=True)
        ]
        below = tiers.sums(self.reports[-1][:, None, None] * 1.0)
        expected, inherits = exposures[0], np.zeros(len(exposures[0]), dtype=bool)
        for tier, parent in enumerate(tiers.parents):
            if (reports := self.reports[tier]).any():
                own = total(self.spread(tier, expected))
                expected = np.where(reports[:, None, None], own + 1e-12 * expected, expected)
                inherits = np.where(reports, below[tier].ravel() == 0, inherits)
            size = exposures[tier + 1].sum(axis=(1, 2), keepdims=True)
            expected = tiers.share_out(expected, exposures[tier + 1], size, tier + 1)
            inherits = inherits[parent]
        self.inherits, self.exposures = inherits, exposures
        members = self.spread(-1, expected)
        members[0] = members[0] + expected * inherits[:, None, None]
        self.tiers: list[Streams] = [members]

    def spread(self, tier: int, like: Floats) -> Streams:
        """A tier's own counts."""
        return {0: np.zeros_like(like)} | {key: spread(own, like) for key, own in self.register[tier].items()}

    def lack_ages(self) -> Bools:
        """The members that have no counts by age."""
        lacking = self.inherits.copy()
        cohorts = self.exposures[-1].shape[-1]
        for counts in self.register[-1].values():
            lacking[counts.row[counts.last - counts.first + 1 >= max(cohorts, 2)]] = True
        return lacking


def total(streams: Streams) -> Floats:
    """All the streams together."""
    return np.asarray(sum(streams.values()))


def sum_up(signed: Sequence[tuple[int, Registered]], tiers: Tiers) -> list[Bools]:
    """Fill in the upper tiers of some flows, and say which territories keep counts of their own.

    A territory is the sum of its children, unless it reports all these flows and that adds something: ages
    that the children lack, or a different net figure.
    """
    vague = tiers.sums(np.any([flow.lack_ages() for _, flow in signed], axis=0)[:, None, None] * 1.0)
    kept: list[Bools] = []
    for tier in reversed(range(len(tiers.parents))):
        stands = np.all([flow.reports[tier] for _, flow in signed], axis=0)
        gap = np.zeros((len(stands), 2))
        choices = []
        for sign, flow in signed:
            summed = {key: tiers.up(values, tier) for key, values in flow.tiers[0].items()}
            own = _own(flow, tier, summed) if stands.any() else summed
            gap += sign * (total(own) - total(summed)).sum(axis=-1)
            choices.append((flow, own, summed))
        stands &= (np.abs(gap).max(axis=-1) > 1e-6) | (vague[tier].ravel() > 0)
        for flow, own, summed in choices:
            flow.tiers.insert(
                0, {key: np.where(stands[:, None, None], own[key], summed.get(key, 0)) for key in own}
            )
        kept.insert(0, stands)
    return kept


def _own(flow: Registered, tier: int, summed: Streams) -> Streams:
    """A tier's own counts, with its children's internal moves where it states none."""
    own = flow.spread(tier, total(summed) + 1e-9 * flow.exposures[tier])
    states = np.zeros(len(own[0]), dtype=bool)
    for key, counts in flow.register[tier].items():
        states |= counts.rows(len(states)) & (key > 0)
    return own | {
        key: own.get(key, 0) + moves * ~states[:, None, None] for key, moves in summed.items() if key
    }


def displace(available: Floats, exits: Sequence[Streams]) -> Floats:
    """Move the exits that a cohort has nobody to make to the nearest cohorts that have, changing `exits`.

    Ages that were graduated or misreported overdraw small cohorts. Capping the exits there would keep in the
    population people who are registered as gone. Returns the number moved [territory, sex].
    """
    moved = np.zeros(available.shape[:2])
    for reach in (1, 1, 2, 2, 4, 4, 8, 8, 16, 32, *[64] * 10):
        leaving = np.asarray(sum(total(streams) for streams in exits))
        room = available - leaving
        rows = (room.min(axis=-1) < -1e-10) & (room.max(axis=-1) > 1e-10)
        if not rows.any():
            break
        free = np.maximum(room[rows], 0.0)
        weights = gaussian_weights(free.shape[-1], reach)
        nearby = free @ weights.T
        excess = np.where(nearby > 1e-10, np.maximum(-room[rows], 0.0), 0.0)
        for streams in exits:
            for values in streams.values():
                taken = values[rows] * ratio(excess, leaving[rows])
                values[rows] += free * (ratio(taken, nearby) @ weights) - taken
        moved[rows] = np.maximum(moved[rows], excess.sum(axis=-1))
    return moved
