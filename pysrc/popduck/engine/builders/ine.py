"""INE's national assumptions: `ine-2016` extends recent trends, and `ine`, used since 2018, moves to targets."""

import numpy as np

from popduck.demography import bend_mortality, cohort_mortality, life_table, model_rates, trends
from popduck.demography.arrays import Floats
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
    """The last observed rates, from which the Beta curves take their moments."""
    return past.observed[-1:]


def logarithmic_fertility(past: PastRates, spec: Projection) -> Floats:
    """Each age's logarithmic trend."""
    return trends.logarithmic_fertility(past.years, past.observed, spec.steps)


def exponential_mortality(past: PastRates, spec: Projection) -> Floats:
    """Each age's exponential trend."""
    return cohort_mortality(
        trends.exponential_mortality(past.years, past.observed, spec.steps, past.sex), spec.open_age
    )


def logistic_mortality(past: PastRates, spec: Projection) -> Floats:
    """A logistic life expectancy, on an age pattern that runs from the last table to a model table."""
    years, future, recent = past.years, spec.steps, past.years > past.years[-1] - _LOGISTIC_YEARS
    observed = life_table(past.observed[recent], sex=past.sex).ex[:, 0]
    limit = dict[str, float](spec.life_expectancy_limit.items()).get(past.sex)
    path = trends.logistic_life_expectancy(
        years[recent], observed, future, trends.FADE_YEARS[past.sex], limit
    )
    risks = np.repeat(
        cohort_mortality(trends.smoothed_rates(past.observed[-1:]), spec.open_age), len(path), axis=0
    )
    if past.model_tables is not None:
        final = cohort_mortality(
            model_rates(past.model_tables, past.target or path[-1], past.sex), spec.open_age
        )
        risks += (final - risks) * ((future - years[-1]) / (future[-1] - years[-1] + 1e-9))[:, None]
    return bend_mortality(risks, path)


def smoothed_flows(past: PastFlows, _: Projection) -> dict[str, Stream]:
    """Immigrants on a smoothed age profile, and emigration on a smoothed calendar of rates."""
    return {
        scope: Stream(ine_profile(flow.arrivals)[None], leaving=ine_calendar(flow.leaving)[None])
        for scope, flow in past.registered.items()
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
    MigrationBuilder(name="ine-2016", build=smoothed_flows, needs=FLOWS, counts_as_rates=True),
)
