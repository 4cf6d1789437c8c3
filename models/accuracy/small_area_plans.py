from typing import Any

from popduck.database.accuracy.plans import plans
from popduck.database.tables import Tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    tables = Tables(
        projections=dbt.source("input", "projections").filter("method = 'auto' and not is_kept"),
        members=dbt.ref("projection_territories"),
        places=dbt.ref("places"),
        interruptions=dbt.ref("interruptions"),
    )
    return plans(tables, dbt.ref("projection_stocks"))
