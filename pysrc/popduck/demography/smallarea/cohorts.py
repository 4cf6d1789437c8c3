"""Projections by sex and age that share out an area's cohorts among its territories."""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Floats, ratio, shares
from popduck.demography.migration import local_mobility, migrated
from popduck.demography.smallarea.areas import area_ages
from popduck.demography.smallarea.contract import AreaFutures
from popduck.demography.smallarea.history import History
from popduck.demography.smallarea.migration import carried, childbearing, local_rates, smoothed


@dataclass(frozen=True)
class CohortSettings:
    """The assumptions of a projection by cohort.

    With no `turnover`, cohorts change by ratios (Hamilton and Perry 1962). Otherwise that share of people
    leaves each year and is replaced from the whole area, as in Wilson's (2022) synthetic migration, so the
    chance bumps of a village's pyramid wear off. The dampings are what is left after each year of the
    `LocalRates`, which are measured over `window` years and shrunk by `shrinkage` person-years.
    """

    turnover: float = 0.0
    shrinkage: float = 300.0
    level_damping: float = 0.85
    shape_damping: float = 0.95
    window: int = 10


RATIOS = CohortSettings()
SYNTHETIC = CohortSettings(turnover=0.04)


def project_area(
    history: History,
    control: AreaFutures,
    areas: Floats,
    settings: CohortSettings,
    area: int,
    totals: Floats | None = None,
) -> Floats:
    """Population [territory, future year, sex, age] of one area's territories.

    They add up to the area, whose total is in `areas` [area, future year], and each meets its row of
    `totals` [territory of any area, future year] if that is given.
    """
    rows = history.members[area]
    local = history.select(rows)
    whole = area_ages(local, area, areas[area], control)
    mothers = childbearing(local, area)
    rates = local_rates(local, mothers, settings.window, settings.shrinkage)
    population = local.ages[:, -1]
    leaving = settings.turnover * local_mobility(population.shape[-1])
    leaving[0] = 0
    attraction = smoothed(carried(population, mothers), 6)
    path = np.empty((len(rows), *whole.shape))
    for year, target in enumerate(whole):
        start = carried(population, mothers)
        net = rates.level * settings.level_damping ** (year + 1) + rates.shape * settings.shape_damping**year
        if settings.turnover:
            drift = 1.0 if totals is None else ratio(population.sum(axis=(1, 2)), local.base)[:, None, None]
            population = _exchanged(start, net, leaving, attraction * drift)
        else:
            population = start * np.exp(net)
        population = _shared_out(
            population, local.base, target, None if totals is None else totals[rows, year]
        )
        path[:, year] = population
    return path


def cohort_totals(history: History, control: AreaFutures, areas: Floats, settings: CohortSettings) -> Floats:
    """The totals [territory, future year] that `project_area` leads to."""
    totals = np.empty((len(history.area), areas.shape[1]))
    for area, rows in history.members.items():
        totals[rows] = project_area(history, control, areas, settings, area).sum(axis=(2, 3))
    return totals


def _exchanged(start: Floats, net: Floats, leaving: Floats, attraction: Floats) -> Floats:
    """Cohorts after gross moves: a rate of the residents leaves, and a share of the area's cohort arrives."""
    hosts = attraction * ratio(start.sum(axis=0), attraction.sum(axis=0))
    hosts[..., 0] = start[..., 0]
    outflow = np.minimum(leaving + np.maximum(-net, 0), 1) * start
    inflow: Floats = (leaving + np.maximum(net, 0)) * hosts
    return start - outflow + inflow


def _shared_out(population: Floats, base: Floats, whole: Floats, totals: Floats | None) -> Floats:
    """`population` scaled to the area's cells `whole` [sex, age] and, if given, to `totals` [territory]."""
    # A trace of everyone everywhere lets the area fill a cell that all its territories have empty.
    population = population + 1e-9 * shares(base if totals is None else totals)[:, None, None]
    population *= ratio(whole, population.sum(axis=0))
    if totals is None:
        return population
    cells, wanted = migrated(population, totals).reshape(len(base), -1), whole.ravel()
    by_cell = np.ones_like(wanted)
    for _ in range(1000):
        by_territory = ratio(totals, cells @ by_cell)
        by_cell = ratio(wanted, by_territory @ cells)
        if (np.abs(by_territory * (cells @ by_cell) - totals) <= 1e-12 * totals).all():
            break
    fitted: Floats = cells * by_territory[:, None] * by_cell
    return fitted.reshape(population.shape)
