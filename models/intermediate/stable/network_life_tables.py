from typing import Any

from popduck.database.network import Network, Sources, life_tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    network = Network.stored(dbt.ref("popduck", "stg_study").pl())
    schedules = dbt.ref("popduck", "schedules").filter("component = 'mortality' and subgroup is null")
    depths = dbt.ref("popduck", "lineage").aggregate("territory_id, max(depth) filter (not is_zone) as depth")
    standards = schedules.join(depths, "territory_id").select("territory_id, depth, year, sex, rates")
    sources = (
        dbt.ref("popduck", "stg_model_life_tables"),
        dbt.ref("popduck", "stg_ledermann_coefficients"),
        standards,
    )
    return life_tables(network, Sources(*((rows if network else rows.limit(0)).pl() for rows in sources)))
