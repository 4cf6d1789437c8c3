"""Age patterns of migration, and the routes by which those who leave one cell arrive in another."""

from collections.abc import Callable
from functools import cache

import numpy as np
import scipy

from popduck.demography.arrays import MALE_SHARE, Floats, Ints, floats, ratio, shares
from popduck.demography.smoothing import moving_average, smooth

Route = Callable[[Floats], Floats]
"""From departures to arrivals, both [territory, subgroup, sex, age]."""

_PRIOR_YEARS = 20.0
"""The person-years at one age for which a territory's own rate of leaving counts half."""


@cache
def mobility(ages: int) -> Floats:
    """How much people of each age move, 1 on average: the standard schedule of Rogers and Castro (1981)."""
    age = np.arange(ages)
    rate = 0.02 * np.exp(-0.1 * age) + 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20))) + 0.003
    return np.asarray(rate / rate[:80].mean())


def local_mobility(ages: int) -> Floats:
    """As `mobility`, but half of it flat over ages: short moves have more families and retired people."""
    return (1 + mobility(ages)) / 2


def likely_movers(population: Floats) -> Floats:
    """Weights [..., age] for migrants of unknown age: the smoothed population times its mobility."""
    return (smooth(population, 5.0) + 1e-9) * mobility(population.shape[-1])


def children_alike(values: Floats, male_share: float = MALE_SHARE) -> Floats:
    """`values` [..., sex, age], with those under 15 split as births are.

    Children move with their families, so any difference between boys and girls is chance.
    """
    pooled, split = values.copy(), np.array([[male_share], [1 - male_share]])
    pooled[..., :15] = values[..., :15].sum(axis=-2, keepdims=True) * split
    return pooled


def migrated(population: Floats, totals: Floats) -> Floats:
    """`population` [..., sex, age] brought close to `totals` [...], mostly at the ages that move most."""
    moving = local_mobility(population.shape[-1])
    by_age = population.sum(axis=-2)
    present = by_age.sum(axis=-1)
    gap = np.log(np.clip(ratio(totals, present, 1.0), 0.5, 2.0)) * ratio(present, by_age @ moving)
    return population * np.exp(gap[..., None, None] * moving)


def balancing_factor(net: Floats, arriving: Floats, leaving: Floats) -> Floats:
    """The factor f for which f I - O / f is `net`: the likeliest flows with that balance."""
    root = np.sqrt(net**2 + 4 * arriving * leaving)
    # The two forms are equal. Each avoids the difference of two near numbers on its own side of 0.
    return np.where(net < 0, ratio(2 * leaving, root - net, 1.0), ratio(net + root, 2 * arriving, 1.0))


def leaving_rates(departures: Floats, exposure: Floats) -> Floats:
    """Rates from departures and person-years, both [territory, subgroup, sex, age].

    From 30 on, where the true rates change slowly, both are smoothed. Thin cells lean on the pattern of all
    the territories together. Each territory's rates give back its own total of departures.
    """
    gone, present = (
        np.concatenate([part[..., :30], smooth(part[..., 30:], 2.0)], axis=-1)
        for part in (departures, exposure)
    )

    def level(rates: Floats) -> Floats:
        total = departures.sum(axis=-1, keepdims=True)
        return ratio(total, (rates * exposure).sum(axis=-1, keepdims=True))

    pattern = ratio(gone.sum(axis=0), present.sum(axis=0))
    rates = (gone + _PRIOR_YEARS * pattern * level(pattern)) / (present + _PRIOR_YEARS)
    return np.minimum(rates * level(rates), 1.0)


def ine_profile(arrivals: Floats) -> Floats:
    """INE's immigrants by cohort [..., age]: flat from 85, smoothed three times, with the same total."""
    flat = arrivals.copy()
    flat[..., 85:] = arrivals[..., 85:].mean(axis=-1, keepdims=True)
    return shares(moving_average(flat, 3)) * floats(arrivals.sum(axis=-1, keepdims=True))


def ine_calendar(rates: Floats, exposure: Floats) -> Floats:
    """INE's emigration rates [..., age]: flat from 85 to 95, 0 at 100, and smoothed three times.

    The ages below 85 and those from 85 each keep their sum of emigrants out of `exposure`. A plain sum of
    rates would carry the erratic ones of the last ages, where few people live, to ages where many do.
    """
    fall = np.clip((100 - np.arange(85, rates.shape[-1])) / 5, 0, 1)
    parts = []
    for ages, shape in ((np.s_[..., :85], rates[..., :85]), (np.s_[..., 85:], fall)):
        calendar, people = moving_average(shape, 3), exposure[ages] + 1e-9
        wanted, found = ((each * people).sum(axis=-1, keepdims=True) for each in (rates[ages], calendar))
        parts.append(calendar * ratio(wanted, found))
    return np.minimum(np.concatenate(parts, axis=-1), 1.0)


def converged(values: Floats, weights: Floats, area: Ints, share: float, are_rates: bool) -> Floats:
    """Eurostat: `values` [territory, ...] moved by `share` of the way to what is common to their `area`.

    Rates head for their mean, and counts for a split by `weights`. Either way the area keeps its migrants.
    Territories are sorted by area.
    """

    def summed(cells: Floats) -> Floats:
        return floats(np.add.reduceat(cells, np.flatnonzero(np.diff(area, prepend=-1)), axis=0)[area])

    part = weights / summed(weights)
    common = summed(values * part) if are_rates else summed(values + 0 * part) * part
    return floats(values + share * (common - values))


def pair_route(origins: Ints, destinations: Ints, share: Floats, pool: Route, territories: int) -> Route:
    """Sends each origin's `share` to each destination. Origins with no pairs go through the `pool`.

    Memory follows the pairs that exist.
    """
    matrix = scipy.sparse.csr_array((share, (destinations, origins)), shape=(territories, territories))
    unpaired = np.isin(np.arange(territories), origins, invert=True)[:, None, None, None]

    def route(departures: Floats) -> Floats:
        arrivals = (matrix @ departures.reshape(territories, -1)).reshape(departures.shape)
        return np.asarray(arrivals + pool(departures * unpaired) if unpaired.any() else arrivals)

    return route


def pool_route(attraction: Floats) -> Route:
    """Pools all who leave, and shares them out in proportion to `attraction`, cell by cell."""
    share = shares(attraction, axis=0)
    return lambda departures: share[..., : departures.shape[-1]] * departures.sum(axis=0)


def subgroup_route(subgroup: int) -> Route:
    """Puts all who leave into one subgroup of their own territory."""

    def route(departures: Floats) -> Floats:
        arrivals = np.zeros_like(departures)
        arrivals[:, subgroup] = departures.sum(axis=1)
        return arrivals

    return route
