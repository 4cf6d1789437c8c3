from typing import Any

from popduck.database.households.counted import CountTables, counted_headship


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    tables = CountTables.fetch(
        projections=dbt.ref("popduck", "stg_projections").filter("not is_kept"),
        counts=dbt.ref("popduck", "household_counts"),
        members=dbt.ref("popduck", "projection_territories"),
        aggregates=dbt.ref("popduck", "projection_aggregates"),
        lineage=dbt.ref("popduck", "lineage").filter("not is_zone"),
    )
    return counted_headship(tables, dbt.ref("popduck", "household_stocks"))
