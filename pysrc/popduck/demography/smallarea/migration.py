"""How the cohorts of a territory have grown or shrunk compared with those of its area.

Rates are by the age that a cohort reaches. Age 0 compares infants with the women who could have borne
them, so it measures fertility; every other age measures net migration and any difference in mortality.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from popduck.demography.arrays import FEMALE, Floats, ratio, shares
from popduck.demography.smallarea.history import History, log_size, size_weights
from popduck.demography.smallarea.trends import FASTEST


@dataclass(frozen=True, eq=False)
class LocalRates:
    """Yearly rates [territory, sex, age] over those of the area: `level` adds people, `shape` sorts them."""

    level: Floats
    shape: Floats


def mobility(ages: int) -> Floats:
    """How much people of each age move, about 1 on average.

    Half is the standard schedule of Rogers and Castro (1981). The other half is the same at every age, for
    the moves of families and the retired that weigh more over short distances.
    """
    age = np.arange(ages)
    rate = 0.02 * np.exp(-0.1 * age) + 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20))) + 0.003
    schedule: Floats = (1 + rate / rate[:80].mean()) / 2
    return schedule


def childbearing(history: History, area: int) -> Floats:
    """The share of births at each age of the mother."""
    if history.fertility is not None and history.fertility[area].sum() > 0:
        return shares(history.fertility[area])
    return usual_childbearing(history.ages.shape[-1])


def usual_childbearing(ages: int) -> Floats:
    """The share of births at each age of the mother where there are no rates: a bell around 30 years."""
    return shares(np.exp(-0.5 * ((np.arange(ages) - 30) / 6) ** 2))


def carried(population: Floats, mothers: Floats) -> Floats:
    """`population` [..., sex, age] a year older, with no deaths or moves, and a boy and a girl a woman."""
    older = np.empty_like(population)
    older[..., 1:] = population[..., :-1]
    older[..., -1] += population[..., -1]
    older[..., 0] = (population[..., FEMALE, :] @ mothers)[..., None]
    return older


def smoothed(values: Floats, width: float) -> Floats:
    """`values` averaged over neighbouring ages. Age 0 is left apart."""
    return np.concatenate([values[..., :1], gaussian_filter1d(values[..., 1:], width)], axis=-1)


def cohort_pairs(history: History, mothers: Floats, window: int) -> Iterator[tuple[int, Floats, Floats]]:
    """For each interval of the window: its length, and the carried and the observed cohorts.

    Both are [territory, sex, age], and 0 for a territory with a break or an unknown year.
    """
    for at, (first, last) in enumerate(pairwise(history.age_years.tolist())):
        if last > history.base_year - window:
            expected = history.ages[:, at]
            for _ in range(last - first):
                expected = carried(expected, mothers)
            usable = ~history.breaks[:, (history.years > first) & (history.years <= last)].any(axis=1)
            usable &= history.known[:, np.isin(history.years, (first, last))].all(axis=1)
            keep = np.reshape(usable, (-1, 1, 1))
            yield last - first, expected * keep, history.ages[:, at + 1] * keep


def along_cohorts(change: Floats, people: Floats, gap: int) -> Floats:
    """A cohort's change over `gap` years and its person-years, shared among the ages it passed through.

    Returns [2, ..., age]. Those born in the gap count at age 0.
    """
    spread = np.zeros((2, *change.shape))
    for back in range(min(gap, change.shape[-1])):
        ages = slice(gap - back, change.shape[-1] - back)
        spread[0, ..., ages] += change[..., gap:] / gap
        spread[1, ..., ages] += people[..., gap:]
    spread[..., 0] = change[..., :gap].sum(axis=-1), people[..., :gap].sum(axis=-1)
    return spread


def local_rates(history: History, mothers: Floats, window: int, shrinkage: float) -> LocalRates:
    """The rates of the territories of one area, shrunk toward those of places of similar size.

    A band of ages with `shrinkage` person-years at each age is believed by half. The level, and the detail
    by sex and single age, each need ten times as many.
    """
    sums = np.zeros((2, *history.ages[:, -1].shape))
    for gap, expected, found in cohort_pairs(history, mothers, window):
        expected = expected * ratio(found.sum(axis=0), expected.sum(axis=0))
        # Growth too fast to be a trend is cut back, and a territory that was or became empty tells nothing.
        growth = ratio(found.sum(axis=(1, 2)), expected.sum(axis=(1, 2)))[:, None, None]
        found = found * ratio(np.clip(growth, np.exp(-FASTEST * gap), np.exp(FASTEST * gap)), growth)
        expected = expected * (growth > 0)
        sums += along_cohorts(found - expected, (found + expected) / 2, gap)
    change, exposure = sums
    similar = size_weights(log_size(history.base))

    moving = mobility(change.shape[-1])
    moving[0] = 0
    movers = (exposure * moving).sum(axis=(1, 2), keepdims=True)
    net = change[..., 1:].sum(axis=(1, 2), keepdims=True)
    level = _shrunk(net, movers, similar, 10 * shrinkage) * moving

    sorting = change - ratio(net, movers) * moving * exposure
    bands = [smoothed(values.sum(axis=1, keepdims=True), 4) for values in (sorting, exposure)]
    broad = _shrunk(bands[0], bands[1], similar, shrinkage)
    detail = smoothed(sorting - broad * exposure, 1) / (smoothed(exposure, 1) + 10 * shrinkage)
    return LocalRates(level, broad + detail)


def _shrunk(change: Floats, exposure: Floats, similar: Floats, prior: float) -> Floats:
    """Rates [territory, ...] with `prior` person-years added at the rate of `similar` [territory, size]."""
    by_size = np.tensordot(similar.T, change, 1) / (np.tensordot(similar.T, exposure, 1) + 2 * prior)
    rates: Floats = (change + prior * np.tensordot(similar, by_size, 1)) / (exposure + prior)
    return rates
