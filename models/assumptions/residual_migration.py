from typing import Any

from popduck.stages.residual_migration import Evidence, residual_migration


def model(dbt: Any, session: Any) -> Any:
    evidence = Evidence(
        sources=dbt.ref("rate_sources").filter("is_member").pl(),
        mortality=dbt.ref("fitted_mortality").pl(),
        fertility=dbt.ref("recent_fertility").pl(),
        past_fertility=dbt.ref("usable_schedules").filter("component = 'fertility'").pl(),
        calibrations=dbt.ref("calibrations").pl(),
        interruptions=dbt.ref("interruptions").pl(),
    )
    return residual_migration(
        dbt.source("input", "projections").pl(),
        dbt.ref("migration_methods").pl(),
        dbt.ref("projection_territories").pl(),
        dbt.ref("projection_stocks"),
        evidence,
    )
