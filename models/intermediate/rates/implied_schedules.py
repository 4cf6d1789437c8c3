from typing import Any

from popduck.database.implied_schedules import implied_schedules


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    return implied_schedules(dbt.ref("popduck", "unrated_stocks").pl())
