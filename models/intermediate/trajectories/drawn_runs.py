from typing import Any

from popduck.database.trajectories.drawing import drawn_runs
from popduck.database.trajectories.ensembles import ErrorTables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    members, observed = dbt.ref("popduck", "projection_territories"), dbt.ref("popduck", "observed_figures")
    tops = members.select("root_id as territory_id")
    tables = ErrorTables.fetch(
        dbt.ref("popduck", "stg_projections"),
        dbt.ref("popduck", "stg_scenarios"),
        members,
        dbt.ref("popduck", "projection_aggregates"),
        dbt.ref("popduck", "range_widths").filter("age_group = 'total'"),
        observed.join(tops, "territory_id", "semi").select(
            "territory_id, year, total_fertility, life_expectancy_male"
        ),
    )
    return drawn_runs(tables, dbt.ref("popduck", "school_bands").pl(), dbt.ref("popduck", "runs"), session)
