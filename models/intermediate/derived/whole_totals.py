from typing import Any

from popduck.database.rounding import rounded_totals


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection", meta={"by_scenario": ["series", "scenario"]})
    kept = dbt.ref("popduck", "stg_hypotheses").filter("is_kept").select("projection as series, scenario")
    stocks = dbt.ref("popduck", "publishable_stocks").join(kept, "series, scenario", "anti")
    keys = "series, scenario, territory_id, level, reference_date"
    totals = stocks.aggregate(f"{keys}, sum(population) as population")
    return rounded_totals(totals.pl(), dbt.ref("popduck", "lineage").pl())
