"""Net migration from stocks alone: what births and deaths leave unexplained, with the noise taken out.

Arrays are [territory, sex, age], by cohort age.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from popduck.demography.ages import last_cohorts
from popduck.demography.arrays import MALE_SHARE, Bools, Floats, Ints, ratio, shares
from popduck.demography.cohort_change import over_ages_passed, shrunk_in_areas
from popduck.demography.migration import likely_movers, local_mobility
from popduck.demography.smoothing import smooth
from popduck.demography.step import Account

PERSISTENCE = 0.9
"""The share of a territory's lead or lag in net migration that is left after each year."""

_LEVEL_PRIOR, _SHAPE_PRIOR = 3000.0, 300.0
"""Person-years, in all and at one age, for which a territory's own figure counts half."""
_PYRAMID_STAYS = 0.75
"""The share of the migration that would keep a pyramid's shape that is assumed, where it is all there is."""


@dataclass(frozen=True)
class History:
    """Observed stocks for `years`, the last of which is the base.

    `totals` [territory, year] and `ages` [territory, year, sex, age] are NaN where not known. `broken`
    [territory, year] marks years whose change since the one before is not to be used.
    """

    years: Ints
    totals: Floats
    ages: Floats
    broken: Bools


@dataclass(frozen=True)
class NetMigration:
    """Yearly net rates: `steady` lasts, and `fading` dies away. Inflows are taken on `reference` people."""

    steady: Floats
    fading: Floats
    reference: Floats

    def over(self, years: int) -> tuple[Floats, Floats]:
        """Counts arriving and rates of leaving [year, ...], from the base year on.

        Counts in cannot compound and rates out cannot empty a cell, so no territory explodes or vanishes.
        """
        rates = np.multiply.outer(PERSISTENCE ** np.arange(1, years + 1), self.fading)
        rates += self.steady
        gains = np.maximum(rates, 0.0)
        losses = np.subtract(gains, rates, out=rates)
        gains *= self.reference
        return gains, losses


def residuals(history: History, closed_step: Callable[[Floats, int], Account]) -> tuple[Floats, Floats]:
    """Net migrants and person-years, summed over the history. Both are 0 with no two stocks by age.

    `closed_step(population, year)` takes a year's births and deaths, and no migration.
    """
    base = history.ages[:, -1]
    sums = np.zeros((2, *base.shape))
    by_age = np.flatnonzero(np.isfinite(history.ages[:, :, 0, 0]).any(axis=0))
    for first, last in itertools.pairwise(by_age):
        opening, closing = history.ages[:, first], history.ages[:, last]
        usable = np.isfinite(opening + closing).all(axis=(1, 2))
        usable &= ~history.broken[:, first + 1 : last + 1].any(axis=1)
        expected = np.nan_to_num(opening)
        for year in range(history.years[first], history.years[last]):
            expected = closed_step(expected, year).end[:, 0]
        gap = int(history.years[last] - history.years[first])
        years_alive = np.minimum(np.arange(base.shape[-1]) + 1, gap)
        each_year = np.stack([(closing - expected) / years_alive, (closing + expected) / 2])
        sums[:, usable] += over_ages_passed(each_year[:, usable], gap)
    return sums[0], sums[1]


def from_one_pyramid(base: Floats, root: Ints, totals: Floats) -> tuple[Floats, Floats]:
    """As `residuals`, from the `totals` [3, territory] of net migrants, growth and person-years.

    A town that is full of students, or a village that has lost its young, will mostly stay so. So up to
    middle age, migration is largely what would keep each pyramid as different from its `root`'s as it is.
    """
    ages, size, (net, growth, lived) = np.arange(base.shape[-1]), base.sum(axis=(1, 2)), totals
    around = np.zeros((root.max() + 1, *base.shape[1:]))
    np.add.at(around, root, base)
    usual = shares(around, axis=(1, 2))[root] * size[:, None, None]
    logs = np.log((smooth(base, 1.5) + 2) / (smooth(usual, 1.5) + 2))
    slope, weight = np.diff(logs, prepend=logs[..., :1]), np.clip((52 - ages) / 15, 0, 1) * (ages > 1)

    net_rate, pace = (
        ratio(np.bincount(root, each), np.bincount(root, lived))[root] for each in (net, growth)
    )
    # With no past totals, it grows as fast as its pyramid slopes, and has the migrants of its root.
    lead = np.where(lived > 0, ratio(growth, lived) - pace, -slope.mean(axis=1) @ shares(weight))
    net_rate, lived = ratio(net, lived, net_rate), np.where(lived > 0, lived, 5 * size)
    by_age = lived[:, None, None] * shares(smooth(base, 2.0), axis=(1, 2))
    sorting = _PYRAMID_STAYS * (slope + np.clip(lead, -0.02, 0.02)[:, None, None]) * weight * by_age
    rest = net_rate * lived - sorting.sum(axis=(1, 2))
    return sorting + rest[:, None, None] * shares(likely_movers(base), axis=(1, 2)), by_age


def net_migration(migrants: Floats, lived: Floats, base: Floats, area: Ints) -> NetMigration:
    """Rates from `residuals`, each territory's shrunk toward those of places of its size in its `area`.

    What all the territories share lasts, and so does each one's own age pattern. The part that makes one
    grow faster than the rest fades. Past 80 a residual is mostly error in the death rates, and is let go.
    """
    moving = local_mobility(base.shape[-1])
    trusted = np.clip((95 - np.arange(base.shape[-1])) / 15, 0, 1)
    migrants, lived = _children_alike(migrants), _children_alike(lived)
    common = _by_age(migrants.sum(axis=0), 1.5) / (_by_age(lived.sum(axis=0), 1.5) + _SHAPE_PRIOR)
    excess = (migrants - common * lived) * trusted
    movers = (lived * moving * trusted).sum(axis=(1, 2), keepdims=True)
    lead = excess.sum(axis=(1, 2), keepdims=True)
    sorting = excess - ratio(lead, movers) * moving * trusted * lived

    size = base.sum(axis=(1, 2))
    level = shrunk_in_areas(lead, movers, size, area, _LEVEL_PRIOR)
    shape = shrunk_in_areas(_by_age(sorting, 2.0), _by_age(lived, 2.0), size, area, _SHAPE_PRIOR)

    pyramid = shares(smooth(lived + 1e-6 * _children_alike(last_cohorts(base)), 2.0), axis=(1, 2))
    reference = pyramid * base.sum(axis=(1, 2), keepdims=True)
    return NetMigration(
        np.clip(common * trusted + shape, -0.5, 0.5),
        level * moving * trusted + np.zeros_like(base),
        reference,
    )


def _children_alike(values: Floats) -> Floats:
    pooled = values.copy()
    pooled[..., :15] = values[..., :15].sum(axis=-2, keepdims=True) * np.array(
        [[MALE_SHARE], [1 - MALE_SHARE]]
    )
    return pooled


def _by_age(values: Floats, spread: float) -> Floats:
    """Smoothed over ages. The newborn stay apart, since their residual is largely one of births."""
    return np.concatenate([values[..., :1], smooth(values[..., 1:], spread)], axis=-1)
