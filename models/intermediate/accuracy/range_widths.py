from typing import Any

from popduck.database.accuracy.evidence import HistoryTables, Past
from popduck.database.accuracy.widths import widths


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection", meta={"by_scenario": ["projection", "from_scenario"]})
    projections, hypotheses = dbt.ref("popduck", "stg_projections"), dbt.ref("popduck", "stg_hypotheses")
    history = HistoryTables.fetch(
        places=dbt.ref("popduck", "places"), interruptions=dbt.ref("popduck", "projection_interruptions")
    )
    members = dbt.ref("popduck", "projection_territories")
    pasts = Past.each(projections.pl(), members.pl(), history, dbt.ref("popduck", "projection_stocks"))
    aggregates, plans = dbt.ref("popduck", "projection_aggregates"), dbt.ref("popduck", "small_area_plans")
    bands, runs = dbt.ref("popduck", "school_bands"), dbt.ref("popduck", "runs")
    return widths(pasts, hypotheses.pl(), aggregates.pl(), plans.pl(), bands.pl(), runs)
