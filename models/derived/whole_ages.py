from typing import Any

from popduck.stages.rounding import rounded_ages


def model(dbt: Any, session: Any) -> Any:
    projected = dbt.ref("runs").select(
        "projection as series, scenario, territory_id, level, make_date(year, "
        "1, 1) as reference_date, sex, ages"
    )
    estimated = (
        dbt.ref("estimate_runs")
        .filter("is_current")
        .select("estimate as series, 'estimated' as scenario, territory_id, level, reference_date, sex, ages")
    )
    return rounded_ages(
        dbt.source("input", "study").pl(), projected.union(estimated), dbt.ref("lineage").pl()
    )
