from typing import Any

from popduck.stages.projection import Tables, run


def model(dbt: Any, session: Any) -> Any:
    stocks = dbt.ref("projection_stocks").set_alias("stocks")
    projections = dbt.source("input", "projections").set_alias("projections")
    base = stocks.join(projections, "stocks.projection = projections.projection and year = base_year")
    return run(
        Tables(
            study=dbt.source("input", "study").pl(),
            projections=projections.pl(),
            scenarios=dbt.source("input", "scenarios").pl(),
            members=dbt.ref("projection_territories").pl(),
            aggregates=dbt.ref("projection_aggregates").pl(),
            lineage=dbt.ref("lineage").filter("not is_zone").pl(),
            base=base.select("stocks.*").pl(),
            control_scenarios=dbt.ref("control_scenarios").pl(),
            control_counts=dbt.ref("control_counts").pl(),
            rate_sources=dbt.ref("rate_sources").filter("is_member").pl(),
            schedules=dbt.ref("usable_schedules").pl(),
            fitted_mortality=dbt.ref("fitted_mortality").pl(),
            recent_fertility=dbt.ref("recent_fertility").pl(),
            calibrations=dbt.ref("calibrations").filter("year is null").pl(),
            male_shares=dbt.ref("male_shares").pl(),
            migration_methods=dbt.ref("migration_methods").pl(),
            residual_migration=dbt.ref("residual_migration").pl(),
            registered_migration=dbt.ref("registered_migration").pl(),
            migration_shares=dbt.ref("migration_shares").pl(),
            move_shares=dbt.ref("move_shares").pl(),
            assumed_sources=dbt.ref("assumed_sources").pl(),
            assumed_schedules=dbt.ref("assumed_schedules").pl(),
            assumed_levels=dbt.source("input", "assumed_levels").pl(),
            model_life_tables=dbt.source("input", "model_life_tables").pl(),
            idescat_differentials=dbt.ref("idescat_differentials").pl(),
            ieex_rates=dbt.ref("ieex_rates").pl(),
            share_trends=dbt.ref("share_trends").pl(),
        )
    )
