"""Idescat's option 1 (Idescat 2015, section 4.1): a municipality takes its inputs from the area above.

Its fertility differential is in the model idescat_differentials.
"""

import numpy as np

from popduck.demography.ages import cohort_counts
from popduck.demography.arrays import Floats, shares
from popduck.demography.control import Areas, Margins
from popduck.engine.builders import default
from popduck.engine.builders.declaration import (
    FertilityBuilder,
    MigrationBuilder,
    MortalityBuilder,
    PastFlows,
)
from popduck.engine.migration import ALL, Stream
from popduck.study.projections import Projection


def share_of_parent(past: PastFlows, spec: Projection) -> dict[str, Stream]:
    """A share of the parent's migrants. Where it has none, the territory's own mean on its area's profile."""
    counts = []
    for side, (own, profile) in enumerate(default.area_profiles(past, spec)):
        area_profile = profile.sum(axis=1)[Areas(past.area).first]
        parents = (
            past.projected[side] if past.projected else _by_cell(past.published[side], area_profile, spec)
        )
        share = past.area_shares[side][:, None, None, None] * shares(profile + 1e-30, axis=1)
        taken = share * parents[:, past.area, None]
        counts.append(np.where(np.isnan(taken), own * profile, taken))
    return {ALL: Stream(counts[0], counts[1])} | default.internal_only(past, spec)


def _by_cell(published: dict[int, tuple[Margins, bool]], profile: Floats, spec: Projection) -> Floats:
    """[year, area, sex, age]: published migrants, spread by `profile`. A year holds until the next."""
    counts = np.full((max(published, default=spec.base_year) - spec.base_year + 1, *profile.shape), np.nan)
    for year, (totals, by_cohort) in sorted(published.items()):
        cells, is_given = totals.spread(profile), ~np.isnan(totals.totals)[totals.cell]
        np.copyto(
            counts[year - spec.base_year :], cells if by_cohort else cohort_counts(cells), where=is_given
        )
    return counts


BUILDERS = (
    FertilityBuilder(
        name="idescat",
        build=default.carried_fertility,
        needs=("fertility", "births"),
        keys=("parent", "fertility_limits"),
        from_parent=True,
        calibrates="none",
        takes_area_rates=True,
    ),
    MortalityBuilder(
        name="idescat",
        build=default.carried_mortality,
        needs=("mortality",),
        keys=("parent",),
        from_parent=True,
        parent_replaces=("mortality",),
        calibrates="none",
        takes_area_rates=True,
    ),
    MigrationBuilder(
        name="idescat",
        build=share_of_parent,
        needs=default.FLOWS,
        keys=("parent",),
        from_parent=True,
        most_years=None,
        otherwise="population_share",
    ),
)
