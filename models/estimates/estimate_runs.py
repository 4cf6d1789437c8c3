from typing import Any

from popduck.database.estimates import Tables, run


def model(dbt: Any, session: Any) -> Any:
    counts = dbt.ref("estimate_counts")
    counted = counts.filter("role = 'census' and dayofyear(reference_date) = 1")
    stocks = dbt.ref("observed_stocks").join(
        counted.select("estimate, source, territory_id, year(reference_date) as year").distinct(),
        "source, territory_id, year",
    )
    return run(
        Tables(
            study=dbt.source("input", "study").pl(),
            settings=dbt.ref("estimate_settings").pl(),
            territories=dbt.ref("estimate_territories").pl(),
            counts=counts.pl(),
            stocks=stocks.pl(),
            flows=dbt.ref("estimate_flows").pl(),
            boundaries=dbt.ref("boundary_groups").pl(),
        )
    )
