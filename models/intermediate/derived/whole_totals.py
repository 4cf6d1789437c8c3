from typing import Any

from popduck.database.rounding import rounded_totals


def model(dbt: Any, session: Any) -> Any:
    keys = "series, scenario, territory_id, level, reference_date"
    totals = dbt.ref("popduck", "publishable_stocks").aggregate(f"{keys}, sum(population) as population")
    return rounded_totals(totals.pl(), dbt.ref("popduck", "lineage").pl())
