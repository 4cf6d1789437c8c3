from typing import Any

from popduck.database.accuracy.widths import widths
from popduck.database.tables import Tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    tables = Tables(
        projections=dbt.source("input", "projections").filter("not is_kept"),
        members=dbt.ref("projection_territories"),
        aggregates=dbt.ref("projection_aggregates").select("projection, ancestor_id").distinct(),
        places=dbt.ref("places"),
        interruptions=dbt.ref("interruptions"),
        plans=dbt.ref("small_area_plans"),
    )
    return widths(tables, dbt.ref("projection_stocks"), dbt.ref("projected_figures"))
