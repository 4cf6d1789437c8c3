from typing import Any

from popduck.database.network import Network, populations


def model(dbt: Any, session: Any) -> Any:
    return populations(
        Network.stored(dbt.source("input", "study").pl()),
        dbt.ref("network_life_tables").pl(),
        dbt.source("input", "fertility_distributions").pl(),
    )
