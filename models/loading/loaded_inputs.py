from typing import Any

from popduck.database.loading import load


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    return load(session, dbt.ref("popduck", "input_relations").pl())
