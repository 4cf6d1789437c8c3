from typing import Any

from popduck.database.households.projected import HouseholdTables, household_runs


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection", meta={"by_scenario": ["projection", "scenario"]})
    tables = HouseholdTables.fetch(
        projections=dbt.ref("popduck", "stg_projections"),
        due=dbt.ref("popduck", "stg_hypotheses").filter("not is_kept and component = 'migration'"),
        members=dbt.ref("popduck", "projection_territories"),
        aggregates=dbt.ref("popduck", "projection_aggregates"),
        special=dbt.ref("popduck", "special_stocks").filter(
            "scenario is not null and list_sum(declared) > 0"
        ),
        uses=dbt.ref("popduck", "derived_sources").filter("measure = 'households'"),
        rates=dbt.ref("popduck", "yearly_derived_rates"),
        counted=dbt.ref("popduck", "counted_headship"),
    )
    return household_runs(tables, dbt.ref("popduck", "runs"))
