from typing import Any

from popduck.database.special_stocks import SpecialTables, special_stocks


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    tables = SpecialTables.fetch(
        projections=dbt.ref("popduck", "stg_projections").filter("projects != 'shares' and not is_kept"),
        members=dbt.ref("popduck", "projection_territories"),
        scenarios=dbt.ref("popduck", "stg_scenarios"),
        declared=dbt.ref("popduck", "declared_special"),
    )
    return special_stocks(tables, dbt.ref("popduck", "projection_stocks"))
