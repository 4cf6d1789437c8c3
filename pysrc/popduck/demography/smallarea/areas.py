"""The future of each area: the control, and an extrapolation of whatever the control leaves open."""

from collections.abc import Callable

import numpy as np

from popduck.demography.arrays import FEMALE, MALE_SHARE, Floats, ratio, shares
from popduck.demography.migration import migrated
from popduck.demography.reversion import FASTEST, common_course, local_course
from popduck.demography.smallarea.contract import AreaFutures
from popduck.demography.smallarea.history import WINDOW, History, log_size
from popduck.demography.smallarea.migration import (
    along_cohorts,
    carried,
    childbearing,
    cohort_pairs,
    smoothed,
)
from popduck.demography.smallarea.trends import faded_years, recency, weighted_mean

DAMPING = 0.85
"""What is left of an area's own growth after each year, where it is damped."""
HALF_LIFE = 1.5
"""A large area's growth has little noise and moves with the economy, so the last years count most."""


def area_totals(history: History, control: AreaFutures) -> Floats:
    """Population [area, future year]: the control's, or else their past growth carried on.

    With one observed year there is no trend, and survival and fertility rates, if any, give the growth.
    """
    leads = control.leads(history)
    if control.totals is not None:
        return control.totals
    past, gaps = history.by_area(history.totals), np.diff(history.years)
    growth = np.clip(np.diff(log_size(past), axis=1) / gaps, -FASTEST, FASTEST)
    pace = weighted_mean(growth, gaps * recency(history, HALF_LIFE))
    totals: Floats = past[:, -1:] * np.exp(pace[:, None] * DAMPING * faded_years(DAMPING, leads))
    if gaps.size and not control.is_damped:
        size, together = past[:, -1], np.zeros(len(past), dtype=np.int64)
        areas = history.pace().of_groups(history.area)
        common = common_course(areas.of_groups(together).without_spikes(), control.usual_growth, len(leads))
        rates = np.nan_to_num(
            common + local_course(areas, size, together, together, len(leads), control.persistence)
        ).T
        # Gains do not compound, and losses cannot empty an area.
        gained = np.cumsum(rates, axis=1)
        totals = size[:, None] * np.where(gained > 0, 1 + gained, np.exp(gained))
    if history.has_ages and not gaps.size:
        for area, rows in history.members.items():
            totals[area] = _closed_totals(history.select(rows), area, len(leads))
    return totals


def area_ages(local: History, area: int, totals: Floats, control: AreaFutures) -> Floats:
    """Population [future year, sex, age] of the area whose territories make up `local`.

    Years that the control leaves open follow the area's own cohort-change ratios, and reach `totals`
    [future year] by migration. With neither two years of ages nor survival ratios, the structure is held.
    """
    population = local.ages[:, -1].sum(axis=0)
    path = np.full((len(totals), *population.shape), np.nan)
    if control.ages is not None:
        path[:] = control.ages[area]
    unknown = np.isnan(path.sum(axis=(1, 2)))
    mothers = childbearing(local, area)
    ratios = _cohort_ratios(local, area, mothers) if unknown.any() else None
    for year, total in enumerate(totals):
        if unknown[year]:
            path[year] = _next(population, mothers, ratios, total)
        population = path[year] = shares(path[year], (0, 1)) * total
    return path


def all_area_ages(history: History, totals: Floats, meet: Callable[[int, Floats], Floats]) -> Floats:
    """Population [area, future year, sex, age], like `area_ages`, under a control of any detail.

    `meet(year, population)` brings the areas [area, sex, age] to the control in that future year, from 0.
    """
    population = history.by_area(history.ages[:, -1])
    mothers = {area: childbearing(history, area) for area in history.members}
    ratios = {a: _cohort_ratios(history.select(rows), a, mothers[a]) for a, rows in history.members.items()}
    path = np.empty((*totals.shape, *population.shape[1:]))
    for year in range(totals.shape[1]):
        for area in history.members:
            population[area] = _next(population[area], mothers[area], ratios[area], totals[area, year])
        population = path[:, year] = meet(year, population)
    return path


def _next(population: Floats, mothers: Floats, ratios: Floats | None, total: float) -> Floats:
    if ratios is not None:
        population = migrated(carried(population, mothers) * ratios, np.asarray(total))
    return shares(population, (0, 1)) * total


def _cohort_ratios(local: History, area: int, mothers: Floats) -> Floats | None:
    """One-year ratios [sex, age] of the area: as observed, or else from its survival and fertility."""
    sums = np.zeros((2, *local.ages.shape[2:]))
    for gap, expected, found in cohort_pairs(local, mothers, WINDOW):
        start, end = expected.sum(axis=0), found.sum(axis=0)
        people = np.sqrt(start * end)
        sums += along_cohorts(people * (log_size(end) - log_size(start)), people, gap)
    if sums[1].any():
        return np.exp(ratio(smoothed(sums[0], 1.5), smoothed(sums[1], 1.5)))
    return _vital_ratios(local, area, mothers)


def _vital_ratios(local: History, area: int, mothers: Floats) -> Floats | None:
    if local.survival is None:
        return None
    ratios: Floats = local.survival[area].copy()
    population = local.ages[:, -1].sum(axis=0)
    if local.fertility is None:
        ratios[:, 0] = ratio(population[:, 0], population[FEMALE] @ mothers)
    else:
        ratios[:, 0] *= local.fertility[area].sum() * np.array([MALE_SHARE, 1 - MALE_SHARE])
    return ratios


def _closed_totals(local: History, area: int, years: int) -> Floats:
    mothers, population = childbearing(local, area), local.ages[:, -1].sum(axis=0)
    ratios, totals = _vital_ratios(local, area, mothers), np.full(years, population.sum())
    if ratios is not None:
        for year in range(years):
            population = carried(population, mothers) * ratios
            totals[year] = population.sum()
    return totals
