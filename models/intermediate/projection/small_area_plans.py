from typing import Any

from popduck.database.accuracy.evidence import HistoryTables, Past
from popduck.database.accuracy.plans import plans


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    projections = dbt.ref("popduck", "stg_projections").filter("method = 'auto' and not is_kept")
    history = HistoryTables.fetch(
        places=dbt.ref("popduck", "places"), interruptions=dbt.ref("popduck", "projection_interruptions")
    )
    members = dbt.ref("popduck", "projection_territories")
    pasts = Past.each(projections.pl(), members.pl(), history, dbt.ref("popduck", "ordinary_stocks"))
    return plans(pasts)
