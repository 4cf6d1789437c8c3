"""Projections for small areas, and how far to trust them.

history = observed(years, totals, area, age_years=age_years, ages=ages)
control = AreaFutures(last_year, area_totals, area_ages)
projection = METHODS["auto"](history, control)
pyramids = projection.ages(0)                      # for history.members[0]
errors = past_errors(history, projection.method)
"""

from popduck.demography.smallarea import auto, simple
from popduck.demography.smallarea.contract import AreaFutures, Method, SmallAreaResult
from popduck.demography.smallarea.history import History, observed
from popduck.demography.smallarea.intervals import PastErrors, past_errors

__all__ = [
    "METHODS",
    "AreaFutures",
    "History",
    "Method",
    "PastErrors",
    "SmallAreaResult",
    "observed",
    "past_errors",
]

METHODS: dict[str, Method] = {
    "constant_share": simple.constant_share,
    "trend": simple.trend,
    "geometric": simple.geometric,
    "logistic": simple.logistic,
    "damped_share": simple.damped_share,
    "pooled_regression": simple.pooled_regression,
    "cohort_ratios": simple.cohort_ratios,
    "synthetic_migration": simple.synthetic_migration,
    "auto": auto.auto,
}
