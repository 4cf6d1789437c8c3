"""Net migration from stocks alone: what births and deaths leave unexplained, with the noise taken out.

Arrays are [territory, sex, age], by cohort age.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, ratio, shares
from popduck.demography.cohort_change import over_ages_passed, shrunk_in_areas
from popduck.demography.migration import children_alike, likely_movers, local_mobility
from popduck.demography.smoothing import smooth

_FADE = 0.9
"""The share left a year later of the part of a territory's lead or lag that does not last."""

_LEVEL_PRIOR, _SHAPE_PRIOR = 3000.0, 300.0
"""Person-years, in all and at one age, for which a territory's own figure counts half."""
_INFANT_PRIOR = 1000.0
"""The infants for which a territory's own latest gain at that age counts half."""
_PYRAMID_STAYS = 0.75
"""With only one pyramid, migration is this share of what would keep the pyramid in its shape."""


@dataclass(frozen=True)
class PastStocks:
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
        rates = np.multiply.outer(_FADE ** np.arange(1, years + 1), self.fading)
        rates += self.steady
        gains = np.maximum(rates, 0.0)
        losses = np.subtract(gains, rates, out=rates)
        gains *= self.reference
        return gains, losses


def residuals(history: PastStocks, closed_step: Callable[[Floats, int], Floats]) -> Floats:
    """Net migrants and person-years, summed over the history; and the same for the last interval alone, by
    the age at its end. All four are 0 with no two stocks by age.

    `closed_step(population, year)` gives the people a year later, with births and deaths and no migration.
    """
    base = history.ages[:, -1]
    sums = np.zeros((4, *base.shape))
    by_age = np.flatnonzero(np.isfinite(history.ages[:, :, 0, 0]).any(axis=0))
    for first, last in itertools.pairwise(by_age):
        opening, closing = history.ages[:, first], history.ages[:, last]
        usable = np.isfinite(opening + closing).all(axis=(1, 2))
        usable &= ~history.broken[:, first + 1 : last + 1].any(axis=1)
        expected = np.nan_to_num(opening)
        for year in range(history.years[first], history.years[last]):
            expected = closed_step(expected, year)
        gap = int(history.years[last] - history.years[first])
        years_alive = np.minimum(np.arange(base.shape[-1]) + 1, gap)
        each_year = np.stack([(closing - expected) / years_alive, (closing + expected) / 2])
        sums[:2, usable] += over_ages_passed(each_year[:, usable], gap)
        sums[2:] = np.where(np.reshape(usable, (-1, 1, 1)), each_year, 0.0)
    return sums


def from_one_pyramid(base: Floats, root: Ints, totals: Floats) -> tuple[Floats, Floats]:
    """Net migrants and person-years by age, from `totals` [3, territory] of migrants, growth and years.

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


def net_migration(sums: Floats, base: Floats, area: Ints, persistence: float) -> NetMigration:
    """Rates from `residuals`, each territory's shrunk toward those of places of its size in its `area`.

    What all the territories share lasts, and so does each one's own age pattern. Of the part that makes one
    grow faster than the rest, the share `persistence` lasts. Past 80 a residual is mostly error in the death
    rates, and is let go.
    """
    moving = local_mobility(base.shape[-1])
    trusted = np.clip((95 - np.arange(base.shape[-1])) / 15, 0, 1)
    migrants, lived = children_alike(sums[:2])
    # Under 5, late registration and the splitting of age groups move people between the ages.
    migrants[..., :5] = (
        ratio(migrants[..., :5].sum(axis=-1), lived[..., :5].sum(axis=-1))[..., None] * lived[..., :5]
    )
    common = smooth(migrants.sum(axis=0), 1.5) / (smooth(lived.sum(axis=0), 1.5) + _SHAPE_PRIOR)
    excess = (migrants - common * lived) * trusted
    movers = (lived * moving * trusted).sum(axis=(1, 2), keepdims=True)
    lead = excess.sum(axis=(1, 2), keepdims=True)
    sorting = excess - ratio(lead, movers) * moving * trusted * lived

    size = base.sum(axis=(1, 2))
    level = shrunk_in_areas(lead, movers, size, area, _LEVEL_PRIOR) * moving * trusted
    shape = shrunk_in_areas(smooth(sorting, 2.0), smooth(lived, 2.0), size, area, _SHAPE_PRIOR)
    steady = np.clip(common * trusted + shape, -0.5, 0.5) + persistence * level
    fading = (1 - persistence) * level + np.zeros_like(base)

    # At first, infants are as many for each birth as in the last count, and the next ages make up for it.
    gained, infants = sums[2:, ..., 0].sum(axis=-1)
    usual = (steady + fading)[..., 0].mean(axis=-1) * infants
    more = shrunk_in_areas(gained - usual, infants, size, area, _INFANT_PRIOR)
    fading[..., :5] += more[:, None, None] * np.array([1, -0.25, -0.25, -0.25, -0.25])

    reference = shares(smooth(lived + 1e-6 * base, 2.0), axis=(1, 2)) * size[:, None, None]
    reference[..., :5] = base[..., :5].mean(axis=-1, keepdims=True)
    return NetMigration(steady, fading, children_alike(reference))
