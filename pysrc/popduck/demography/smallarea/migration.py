"""How the cohorts of a territory have grown or shrunk compared with those of its area.

Rates are by the age that a cohort reaches. Age 0 compares infants with the women who could have borne
them, so it measures fertility; every other age measures net migration and any difference in mortality.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, Floats, ratio, shares
from popduck.demography.cohort_change import over_ages_passed, shrunk_rates
from popduck.demography.migration import local_mobility
from popduck.demography.reversion import FASTEST
from popduck.demography.smallarea.history import History, log_size, size_weights


@dataclass(frozen=True, eq=False)
class LocalRates:
    """Yearly rates [territory, sex, age] over those of the area: `level` adds people, `shape` sorts them."""

    level: Floats
    shape: Floats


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
    older = cohorts(population)
    older[..., 0] = (population[..., FEMALE, :] @ mothers)[..., None]
    return older


def smoothed(values: Floats, width: float) -> Floats:
    """`values` averaged over neighbouring ages. Age 0 is left apart."""
    return np.concatenate([values[..., :1], scipy.ndimage.gaussian_filter1d(values[..., 1:], width)], axis=-1)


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
    was_alive = np.arange(change.shape[-1]) >= gap
    spread = over_ages_passed(np.stack([change / gap, people]) * was_alive, gap)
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

    moving = local_mobility(change.shape[-1])
    moving[0] = 0
    movers = (exposure * moving).sum(axis=(1, 2), keepdims=True)
    net = change[..., 1:].sum(axis=(1, 2), keepdims=True)
    level = shrunk_rates(net, movers, similar, 10 * shrinkage, 20 * shrinkage) * moving

    sorting = change - ratio(net, movers) * moving * exposure
    bands = [smoothed(values.sum(axis=1, keepdims=True), 4) for values in (sorting, exposure)]
    broad = shrunk_rates(bands[0], bands[1], similar, shrinkage, 2 * shrinkage)
    detail = smoothed(sorting - broad * exposure, 1) / (smoothed(exposure, 1) + 10 * shrinkage)
    return LocalRates(level, broad + detail)
