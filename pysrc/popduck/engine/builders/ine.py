"""INE's assumptions: `ine-2016` extends recent trends, and `ine`, used since 2018, moves to targets."""

from dataclasses import replace

from popduck.demography import LifeTable, bend_mortality, life_table, model_rates, trends
from popduck.demography.ages import close_at, last_cohorts
from popduck.demography.arrays import Floats, shares
from popduck.demography.lifetable import cohort_probabilities
from popduck.demography.migration import ine_calendar, ine_profile
from popduck.engine.builders.declaration import (
    FertilityBuilder,
    MigrationBuilder,
    MortalityBuilder,
    PastFlows,
    PastRates,
)
from popduck.engine.builders.default import FLOWS
from popduck.engine.migration import Stream
from popduck.study.projections import Projection

_LOGISTIC_YEARS = 30
"""How far back the curve of life expectancy is fitted."""


def latest_fertility(past: PastRates, _: Projection) -> Floats:
    """The last observed rates, to which the growth of the Beta curves is applied."""
    return past.observed[-1:]


def logarithmic_fertility(past: PastRates, spec: Projection) -> Floats:
    """Each age's logarithmic trend."""
    return trends.logarithmic_fertility(past.years, past.observed, spec.steps)


def exponential_mortality(past: PastRates, spec: Projection) -> Floats:
    """Each age's exponential trend."""
    return _by_cohort(trends.exponential_mortality(past.years, past.observed, spec.steps, past.sex), spec)


def logistic_mortality(past: PastRates, spec: Projection) -> Floats:
    """A logistic life expectancy, on an age pattern that runs from the last table to a model table."""
    path = logistic_course(past, spec, spec.steps, None)
    first = last = life_table(trends.smoothed_rates(past.observed[-1]), sex=past.sex)
    if past.model_tables is not None:
        last = life_table(model_rates(past.model_tables, past.target or path[-1], past.sex), sex=past.sex)
    progress = (spec.steps - past.years[-1]) / max(spec.steps[-1] - past.years[-1], 1)
    return bend_mortality(_by_cohort(trends.tables_between(first, last, progress), spec), path)


def logistic_course(past: PastRates, spec: Projection, years: Floats, aim: float | None) -> Floats:
    """Life expectancy in `years`, under the stated limit or else one that suits the `aim`."""
    fitted, observed = _life_expectancies(past)
    limit = _stated_limit(past, spec) or trends.life_expectancy_limit(observed, past.sex, aim)
    return trends.logistic_life_expectancy(fitted, observed, years, trends.FADE_YEARS[past.sex], limit)


def assumed_limit(past: PastRates, spec: Projection) -> dict[str, str | float] | None:
    """Says which limit stands in for one that the study does not state."""
    if _stated_limit(past, spec):
        return None
    limit = trends.life_expectancy_limit(_life_expectancies(past)[1], past.sex)
    return {"wording": "default_assumption", "sex": past.sex, "limit": float(limit)}


def _stated_limit(past: PastRates, spec: Projection) -> float | None:
    return dict[str, float](spec.life_expectancy_limit.items()).get(past.sex)


def _life_expectancies(past: PastRates) -> tuple[Floats, Floats]:
    recent = past.years > past.years[-1] - _LOGISTIC_YEARS
    return past.years[recent], life_table(past.observed[recent], sex=past.sex).ex[:, 0]


def _by_cohort(tables: LifeTable, spec: Projection) -> Floats:
    return cohort_probabilities(close_at(tables.Lx / tables.lx[..., :1], spec.open_age))


def smoothed_flows(past: PastFlows, _: Projection) -> dict[str, Stream]:
    """Immigrants on a smoothed age profile, and emigration on a smoothed calendar of rates."""
    exposure = last_cohorts(past.base)
    return {
        scope: Stream(ine_profile(flow.arrivals)[None], leaving=ine_calendar(flow.leaving, exposure)[None])
        for scope, flow in past.registered.items()
    }


def latest_flows(past: PastFlows, spec: Projection) -> dict[str, Stream]:
    """The same, with as many immigrants in each subgroup as came in the latest year."""
    return {
        scope: replace(mean, arrivals=shares(mean.arrivals, axis=(3, 4)) * latest[..., None, None])
        for scope, mean in smoothed_flows(past, spec).items()
        for latest in [past.latest_arrivals[scope]]
    }


BUILDERS = (
    FertilityBuilder(
        name="ine",
        build=latest_fertility,
        needs=("fertility",),
        keys=("variance",),
        calibrates="inherited",
        is_beta=True,
    ),
    MortalityBuilder(
        name="ine",
        build=logistic_mortality,
        course=logistic_course,
        remark=assumed_limit,
        needs=("mortality",),
        keys=("life_expectancy_limit", "model_family"),
        calibrates="inherited",
    ),
    MigrationBuilder(
        name="ine", build=smoothed_flows, needs=FLOWS, counts_as_rates=True, rounds_targets=True
    ),
    FertilityBuilder(
        name="ine-2016", build=logarithmic_fertility, needs=("fertility",), calibrates="inherited"
    ),
    MortalityBuilder(
        name="ine-2016", build=exponential_mortality, needs=("mortality",), calibrates="inherited"
    ),
    MigrationBuilder(name="ine-2016", build=latest_flows, needs=FLOWS, counts_as_rates=True),
)
