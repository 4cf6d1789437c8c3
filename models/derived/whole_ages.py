from typing import Any

from popduck.database.rounding import rounded_ages


def model(dbt: Any, session: Any) -> Any:
    study = dbt.source("input", "study").pl()
    return rounded_ages(study, dbt.ref("publishable_stocks"), dbt.ref("lineage").pl())
