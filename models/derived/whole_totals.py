from typing import Any

from popduck.stages.rounding import rounded_totals


def model(dbt: Any, session: Any) -> Any:
    projected = dbt.ref("projected_totals").select(
        "projection as series, scenario, territory_id, level, make_date(year, "
        "1, 1) as reference_date, population"
    )
    estimated = (
        dbt.ref("estimate_runs")
        .filter("is_current")
        .aggregate(
            "estimate as series, 'estimated' as scenario, territory_id, "
            "level, reference_date, sum(population)"
        )
    )
    return rounded_totals(projected.union(estimated).pl(), dbt.ref("lineage").pl())
