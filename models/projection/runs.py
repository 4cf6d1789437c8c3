from typing import Any

from popduck.database.projection import run
from popduck.database.tables import Tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    projections = dbt.source("input", "projections")
    # Only the small-area methods look further back than the base year.
    needed = "year = base_year or method not in ('components', 'shares')"
    stocks = dbt.ref("projection_stocks").join(
        projections.select("projection, base_year, method"), "projection"
    )
    return run(
        Tables(
            study=dbt.source("input", "study"),
            projections=projections,
            scenarios=dbt.source("input", "scenarios"),
            places=dbt.ref("places"),
            members=dbt.ref("projection_territories"),
            aggregates=dbt.ref("projection_aggregates"),
            stocks=stocks.filter(needed),
            interruptions=dbt.ref("interruptions"),
            control_scenarios=dbt.ref("control_scenarios"),
            control_counts=dbt.ref("control_counts"),
            rate_sources=dbt.ref("rate_sources").filter("is_member"),
            schedules=dbt.ref("usable_schedules"),
            fitted_mortality=dbt.ref("fitted_mortality"),
            recent_fertility=dbt.ref("recent_fertility"),
            calibrations=dbt.ref("calibrations").filter("year is null"),
            male_shares=dbt.ref("male_shares"),
            migration_methods=dbt.ref("migration_methods"),
            residual_migration=dbt.ref("residual_migration"),
            registered_migration=dbt.ref("registered_migration"),
            migration_shares=dbt.ref("migration_shares"),
            move_shares=dbt.ref("move_shares"),
            assumed_sources=dbt.ref("assumed_sources"),
            assumed_schedules=dbt.ref("assumed_schedules"),
            assumed_levels=dbt.source("input", "assumed_levels"),
            model_life_tables=dbt.source("input", "model_life_tables"),
            idescat_differentials=dbt.ref("idescat_differentials"),
            ieex_rates=dbt.ref("ieex_rates"),
            share_trends=dbt.ref("share_trends"),
            small_area_plans=dbt.ref("small_area_plans"),
        )
    )
