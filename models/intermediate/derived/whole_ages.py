from typing import Any

from popduck.database.rounding import rounded_ages


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    study = dbt.ref("popduck", "stg_study").pl()
    return rounded_ages(study, dbt.ref("popduck", "publishable_stocks"), dbt.ref("popduck", "lineage").pl())
