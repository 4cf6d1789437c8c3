"""popduck's own builders."""

import numpy as np

from popduck.demography import cohort_mortality
from popduck.demography.arrays import Floats, shares
from popduck.demography.control import Areas
from popduck.demography.fertility_trend import FertilityTrend
from popduck.demography.migration import children_alike, likely_movers
from popduck.engine.builders.declaration import (
    FertilityBuilder,
    MigrationBuilder,
    MortalityBuilder,
    PastFlows,
    PastRates,
)
from popduck.engine.migration import INTERNAL, NET, Stream
from popduck.study.projections import Projection

FLOWS = ("immigration", "emigration")


def carried_fertility(past: PastRates, _: Projection) -> Floats:
    """The mean rates of recent years."""
    return past.carried


def reverting_fertility(past: PastRates, spec: Projection) -> Floats:
    """The age pattern of recent years, at a total that moves as that of the whole region is expected to."""
    if not past.carried.sum() > 0:
        return past.carried
    trend = past.trend or FertilityTrend(past.years, past.observed.sum(axis=1))
    return np.asarray(np.outer(trend.course(spec.steps) / trend.recent, past.carried))


def carried_mortality(past: PastRates, spec: Projection) -> Floats:
    """The fitted death rates, by cohort."""
    return cohort_mortality(past.carried, spec.open_age)


def registered(past: PastFlows, _: Projection) -> dict[str, Stream]:
    """Mean arrivals as counts, and departures as rates. Boys and girls move alike."""
    return {
        scope: Stream(children_alike(flow.arrivals)[None], leaving=children_alike(flow.leaving, 0.5)[None])
        for scope, flow in past.registered.items()
    }


def residual(past: PastFlows, spec: Projection) -> dict[str, Stream]:
    """The net migration that past stocks imply."""
    arrivals, leaving = past.residual.over(spec.horizon - spec.base_year)
    return {NET: Stream(arrivals, leaving=leaving)}


def internal_only(past: PastFlows, spec: Projection) -> dict[str, Stream]:
    """No migration but the moves between the projection's own territories, if it asks for those."""
    is_routed = spec.internal_migration != "none"
    return {
        scope: moves for scope, moves in registered(past, spec).items() if is_routed and scope == INTERNAL
    }


def area_profiles(past: PastFlows, spec: Projection) -> list[tuple[Floats, Floats]]:
    """For immigration and emigration: each territory's mean migrants, and its area's shares by cell."""
    routed, pairs = internal_only(past, spec), []
    for side in ("arrivals", "departures"):
        flows = (getattr(flow, side) for scope, flow in past.registered.items() if scope not in routed)
        counts = sum(flows, np.zeros_like(past.base))
        pooled = np.add.reduceat(counts + 1e-9 * likely_movers(past.base), Areas(past.area).first, axis=0)
        pairs.append((counts.sum(axis=(1, 2, 3), keepdims=True), shares(pooled, axis=(1, 2, 3))[past.area]))
    return pairs


BUILDERS = (
    FertilityBuilder(name="recent", build=carried_fertility, needs=("fertility",), infers_rates=True),
    FertilityBuilder(
        name="reverting", build=reverting_fertility, needs=("fertility",), infers_rates=True, converges=True
    ),
    MortalityBuilder(
        name="improving", build=carried_mortality, needs=("mortality",), infers_rates=True, fit="blend"
    ),
    MortalityBuilder(name="trend", build=carried_mortality, needs=("mortality",), infers_rates=True),
    MortalityBuilder(
        name="constant", build=carried_mortality, needs=("mortality",), infers_rates=True, fit="level"
    ),
    # The model migration_methods turns `auto` into one of the next two.
    MigrationBuilder(name="auto", build=registered),
    MigrationBuilder(name="registered", build=registered, needs=FLOWS),
    MigrationBuilder(name="residual", build=residual),
    MigrationBuilder(name="none", build=internal_only),
)
