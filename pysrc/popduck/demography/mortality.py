"""Mortality schedules: single ages from any groups, trends, and bending to a life expectancy."""

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.ages import close_at, group_of_age
from popduck.demography.arrays import OLDEST_AGE, Bools, Floats, Ints, floats, ratio
from popduck.demography.graduation import AGEING_RATE
from popduck.demography.lifetable import cohort_probabilities, life_table, stationary_population
from popduck.demography.roots import find_roots
from popduck.demography.smoothing import smooth

FASTEST_IMPROVEMENT = 0.03
"""The most that a death rate is assumed to fall in a year when a trend is carried forward."""
_SHOCK = 1.06
"""A year whose death rates are this many times those on both sides is a shock."""
_COLLAPSE, _LONGEST_COLLAPSE = 1.0, 2
"""A sudden loss of a year of life expectancy is taken to pass, unless it has lasted over two years."""


def mortality_schedule(rates: ArrayLike, starts: ArrayLike, last_age: int | None = None) -> Floats:
    """Death rates at single ages 0 to 100+, from rates [..., group] in groups that begin at `starts`.

    `last_age` ends the last group; None means that it is open. Log rates are interpolated between the
    groups' middles and extended at the slope of the oldest ones, then scaled until each group, weighted
    by its survivors, has the rate it was given. Ages past a closed last group keep the extension.
    """
    rates, first = floats(rates), np.asarray(starts, dtype=np.int64)
    if first[0] != 0:
        raise ValueError(f"death rates must start at age 0, not {first[0]}")
    ages = max(OLDEST_AGE, int(first[-1]), (last_age or 0) + 1) + 1
    bounds = first if last_age is None else np.append(first, last_age + 1)
    group = group_of_age(bounds, ages)
    single = _log_linear(rates[..., : len(bounds) - 1], bounds, ages)

    member = floats(group[:, None] == np.arange(len(first)))
    for _ in range(40):
        weight = _person_years(single)
        scale = ratio(rates * (weight @ member), (weight * single) @ member, 1.0)
        single = single * np.append(scale, scale[..., -1:], axis=-1)[..., group]
        if np.abs(scale[rates > 0] - 1).max(initial=0) < 1e-10:
            break
    if ages > OLDEST_AGE + 1:
        weight = _person_years(single)
        single = ratio(close_at(single * weight, OLDEST_AGE), close_at(weight, OLDEST_AGE))
    return single


def _log_linear(closed: Floats, bounds: Ints, ages: int) -> Floats:
    """A first curve through the closed groups' rates."""
    if closed.shape[-1] == 0:
        return np.ones((*closed.shape[:-1], ages))
    middle = (bounds[:-1] + bounds[1:] - 1) / 2
    logs = np.log(np.maximum(closed, 1e-7))
    weights = np.stack([np.interp(np.arange(ages), middle, row) for row in np.eye(len(middle))])
    oldest = middle >= min(middle[-1] - 15, middle[-2:][0])
    slope = floats(AGEING_RATE)
    if oldest.sum() > 1:
        centred = middle[oldest] - middle[oldest].mean()
        slope = np.clip(logs[..., oldest] @ centred / (centred @ centred), 0.0, 0.14)
    beyond = np.maximum(np.arange(ages) - middle[-1], 0.0)
    beyond[-1] += 1.5  # those in the open age are older than its first year
    return floats(np.exp(np.minimum(logs @ weights + slope[..., None] * beyond, np.maximum(logs.max(), 0))))


def _person_years(rates: Floats) -> Floats:
    return np.maximum(life_table(np.maximum(rates, 1e-9), radix=1.0).Lx, 1e-100)


def cohort_mortality(rates: Floats, open_age: int = OLDEST_AGE) -> Floats:
    """Cohort probabilities of dying up to `open_age`, from death rates by single age at death [..., age]."""
    return cohort_probabilities(close_at(life_table(rates, radix=1.0).Lx, open_age))


def close_probabilities(probabilities: Floats, open_age: int) -> Floats:
    """Cohort probabilities with a lower open age and the same life expectancy. [..., age]"""
    if probabilities.shape[-1] == open_age + 1:
        return probabilities
    closed = probabilities[..., : open_age + 1].copy()
    closed[..., -1] = cohort_probabilities(close_at(stationary_population(probabilities), open_age))[..., -1]
    return closed


def mortality_trend(years: Floats, rates: Floats) -> tuple[float, Floats, Floats]:
    """A recent level and a pace of improvement, from `rates` [year, age] in rising `years`.

    Returns a central year, the mean rates of the last five years, which stand for it, and the yearly fall
    of the log rate at each age. The fall compares the two halves of the period, smoothed over ages so that
    years with no deaths do no harm. It is 0 with under five years between the halves. A shock
    that has passed is left out.
    """
    is_usual = ~past_shocks(years, level_of(rates))
    years, rates = years[is_usual], rates[is_usual]
    recent = years > years[-1] - 5
    half = len(years) // 2
    improvement = np.zeros(rates.shape[-1])
    if half and (span := years[-half:].mean() - years[:half].mean()) >= 5:
        early, late = (
            np.append(part[0], smooth(part[1:], 4.0)) for part in (rates[:half].sum(0), rates[-half:].sum(0))
        )
        fall = np.log(np.maximum(ratio(early, late, 1.0), 1.0)) / span
        improvement = np.minimum(fall, FASTEST_IMPROVEMENT)
    return float(years[recent].mean()), rates[recent].mean(axis=0), improvement


def level_of(rates: Floats) -> Floats:
    """The deaths that `rates` [..., age] give in a standard population, which thins out in old age."""
    return floats(rates @ np.exp(-np.exp(AGEING_RATE * (np.arange(rates.shape[-1]) - 83))))


def last_collapse(life_expectancy: Floats) -> int:
    """How many of the last years of a yearly `life_expectancy` are a collapse that has not yet passed.

    They all lie over `_COLLAPSE` below the two years before them, beyond any fall already under way.
    """
    for count in range(min(_LONGEST_COLLAPSE, len(life_expectancy) - 2), 0, -1):
        before, since = life_expectancy[:-count], life_expectancy[-count:]
        pace = min(float(np.median(np.diff(before[-6:]))), 0.0)
        if (since < before[-2:].min() + pace * np.arange(1, count + 1) - _COLLAPSE).all():
            return count
    return 0


def past_shocks(years: Floats, levels: Floats) -> Bools:
    """The years in which mortality stood well above its `levels` both before and after, as in a pandemic.

    Each is compared with the lowest of the three years before it, and of the three after.
    """
    gap = np.subtract.outer(years, years)
    before, after = (
        np.where((side * gap > 0) & (side * gap <= 3), levels, np.inf).min(axis=1) for side in (1, -1)
    )
    return np.asarray(levels > _SHOCK * np.maximum(before, after))


def scale_hazards(probabilities: Floats, factor: ArrayLike) -> Floats:
    """Probabilities of dying once every hazard is multiplied by `factor`."""
    return floats(1 - (1 - probabilities) ** floats(factor))


def hazards(probabilities: Floats) -> Floats:
    """The constant forces of mortality that give these probabilities."""
    return floats(-np.log1p(-np.minimum(probabilities, 1 - 1e-12)))


def bend_mortality(probabilities: Floats, life_expectancy: ArrayLike) -> Floats:
    """Scale all the hazards of each schedule [..., age] by one factor, to reach `life_expectancy` [...].

    A NaN target leaves its schedule as it is. One that no factor reaches is a ValueError.
    """
    targets = np.broadcast_to(floats(life_expectancy), probabilities.shape[:-1])
    wanted = ~np.isnan(targets)
    schedules, goals = probabilities[wanted], targets[wanted]

    def miss(log_factor: Floats, row: Ints) -> Floats:
        scaled = scale_hazards(schedules[row.astype(int)], np.exp(log_factor)[..., None])
        return floats(stationary_population(scaled).sum(axis=-1) - goals[row.astype(int)])

    bent = probabilities.copy()
    if goals.size:
        root = find_roots(miss, (-3.0, 6.0), np.arange(len(goals)), 1e-7)
        if not root.success.all():
            raise ValueError(f"no life table like this has a life expectancy of {goals[~root.success][0]:g}")
        bent[wanted] = scale_hazards(schedules, np.exp(root.x)[:, None])
    return bent
