"""The simple methods that the literature finds hard to beat, each with the shared signature.

Where the base has ages, the methods that project only totals get sex and age from a cohort projection that
is made to meet them.
"""

from dataclasses import asdict
from functools import partial
from typing import Any

from popduck.demography.arrays import Floats
from popduck.demography.smallarea import curves, trends
from popduck.demography.smallarea.areas import area_totals
from popduck.demography.smallarea.cohorts import (
    RATIOS,
    SYNTHETIC,
    CohortSettings,
    cohort_totals,
    project_area,
)
from popduck.demography.smallarea.contract import AreaFutures, Method, SmallAreaResult
from popduck.demography.smallarea.history import WINDOW, History
from popduck.demography.smallarea.pooled import PooledSettings, pooled


def constant_share(history: History, control: AreaFutures) -> SmallAreaResult:
    """Every territory keeps its share of its area."""
    totals = trends.constant_share(history, area_totals(history, control))
    return from_totals(history, control, totals, constant_share, {})


def trend(history: History, control: AreaFutures) -> SmallAreaResult:
    """Linear growth or exponential decline, scaled to the control if there is one."""
    totals = _controlled(history, control, trends.linear_exponential(history, control.leads(history)))
    return from_totals(history, control, totals, trend, {"window": WINDOW})


def geometric(history: History, control: AreaFutures) -> SmallAreaResult:
    """Growth or decline at a constant rate, scaled to the control if there is one."""
    totals = _controlled(history, control, curves.geometric(history, control.leads(history)))
    return from_totals(history, control, totals, geometric, {"window": WINDOW})


def logistic(history: History, control: AreaFutures) -> SmallAreaResult:
    """Growth or decline that levels off, scaled to the control if there is one."""
    totals = _controlled(history, control, curves.logistic(history, control.leads(history)))
    return from_totals(history, control, totals, logistic, {})


def _controlled(history: History, control: AreaFutures, totals: Floats) -> Floats:
    return totals if control.totals is None else trends.scaled_to(history, totals, control.totals)


def damped_share(history: History, control: AreaFutures, damping: float = 0.85) -> SmallAreaResult:
    """Shares go on changing at their past rate, of which `damping` is left after each year."""
    totals = trends.damped_share(history, area_totals(history, control), damping)
    method = partial(damped_share, damping=damping)
    return from_totals(history, control, totals, method, {"window": WINDOW, "damping": damping})


def pooled_regression(
    history: History, control: AreaFutures, settings: PooledSettings | None = None
) -> SmallAreaResult:
    """Shares change as those of similar territories have."""
    settings = settings or PooledSettings()
    totals, effects = pooled(history, area_totals(history, control), settings)
    method = partial(pooled_regression, settings=settings)
    return from_totals(history, control, totals, method, asdict(settings) | {"effects": effects})


def cohort_ratios(
    history: History, control: AreaFutures, settings: CohortSettings = RATIOS
) -> SmallAreaResult:
    """Cohort-change ratios, shrunk toward the area's. A base without ages gets damped shares instead."""
    method = partial(cohort_ratios, settings=settings)
    if not history.has_ages:
        fallback = damped_share(history, control, settings.level_damping)
        return SmallAreaResult(fallback.totals, None, method, fallback.choices | {"fallback": "damped_share"})
    areas = area_totals(history, control)
    ages = partial(project_area, history, control, areas, settings)
    return SmallAreaResult(cohort_totals(history, control, areas, settings), ages, method, asdict(settings))


def synthetic_migration(history: History, control: AreaFutures) -> SmallAreaResult:
    """Cohorts with gross inflows and outflows whose balance is the observed net migration."""
    return cohort_ratios(history, control, SYNTHETIC)


def from_totals(
    history: History,
    control: AreaFutures,
    totals: Floats,
    method: Method,
    choices: dict[str, Any],
) -> SmallAreaResult:
    """A projection with these `totals` [territory, future year], and sex and age by synthetic migration."""
    ages = partial(project_area, history, control, history.by_area(totals), SYNTHETIC, totals=totals)
    return SmallAreaResult(totals, ages if history.has_ages else None, method, choices)
