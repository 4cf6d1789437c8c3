from typing import Any

from popduck.database.revisions.totals import revisions


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    pairs = dbt.ref("popduck", "edition_pairs")
    return revisions(
        pairs.pl(),
        dbt.ref("popduck", "stg_edition_runs"),
        dbt.ref("popduck", "runs"),
        members=dbt.ref("popduck", "projection_territories"),
        aggregates=dbt.ref("popduck", "projection_aggregates"),
        lineage=dbt.ref("popduck", "lineage"),
        transfers=dbt.ref("popduck", "territory_transfers"),
    )
