from typing import Any

from popduck.database.network import Network, populations


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    return populations(
        Network.stored(dbt.ref("popduck", "stg_study").pl()),
        dbt.ref("popduck", "network_life_tables").pl(),
        dbt.ref("popduck", "stg_fertility_distributions").pl(),
    )
