"""IEEX's constant rates, averaged over `history_years`. The averages are in the model ieex_rates."""

import numpy as np

from popduck.demography.arrays import OLDEST_AGE, Floats
from popduck.demography.fertility import END_AGE, FIRST_AGE
from popduck.engine.builders import default
from popduck.engine.builders.declaration import (
    FertilityBuilder,
    MigrationBuilder,
    MortalityBuilder,
    PastFlows,
    PastRates,
)
from popduck.engine.migration import ALL, Stream
from popduck.study.projections import Projection


def flat_fertility(_: PastRates, __: Projection) -> Floats:
    """1 at every fertile age. Each territory's general fertility rate is its factor on that."""
    age = np.arange(OLDEST_AGE + 1)
    return 1.0 * ((age >= FIRST_AGE) & (age < END_AGE))[None]


def size_class_rates(past: PastFlows, spec: Projection) -> dict[str, Stream]:
    """The crude rates of the territory's size class, spread by its area's profile."""
    arrivals, departures = (
        rate[None, :, None, None, None] * profile
        for rate, (_, profile) in zip(past.class_rates, default.area_profiles(past, spec), strict=True)
    )
    return {ALL: Stream(arrivals, departures, per_person=True)} | default.internal_only(past, spec)


BUILDERS = (
    FertilityBuilder(
        name="ieex",
        build=flat_fertility,
        needs=("births",),
        is_flat=True,
        needs_recent_years=True,
        calibrates="none",
        takes_area_rates=True,
    ),
    MortalityBuilder(
        name="ieex",
        build=default.carried_mortality,
        needs=("mortality",),
        fit="mean",
        calibrates="none",
        takes_area_rates=True,
    ),
    MigrationBuilder(
        name="ieex",
        build=size_class_rates,
        needs=default.FLOWS,
        keys=("size_classes",),
        needs_recent_years=True,
        most_years=None,
        otherwise="size_class_rates",
    ),
)
