from typing import Any

from popduck.database.trajectories.drawing import drawn_runs
from popduck.database.trajectories.ensembles import ErrorTables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    members, observed = dbt.ref("popduck", "projection_territories"), dbt.ref("popduck", "observed_figures")
    tops = members.select("root_id as territory_id")
    tables = ErrorTables.fetch(
        members=members,
        aggregates=dbt.ref("popduck", "projection_aggregates"),
        widths=dbt.ref("popduck", "range_widths").filter("age_group = 'total'"),
        observed=observed.join(tops, "territory_id", "semi").select(
            "territory_id, year, total_fertility, life_expectancy_male"
        ),
    )
    due = dbt.ref("popduck", "stg_projections").filter("trajectories > 0 and not is_kept")
    inputs, bands = dbt.ref("popduck", "problem_inputs"), dbt.ref("popduck", "school_bands")
    return drawn_runs(session, inputs, due.pl(), tables, bands.pl())
