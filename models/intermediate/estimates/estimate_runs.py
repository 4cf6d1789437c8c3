from typing import Any

from popduck.database.estimates import EstimateTables, run


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    counts = dbt.ref("popduck", "estimate_counts")
    counted = counts.filter("role = 'census' and dayofyear(reference_date) = 1")
    stocks = dbt.ref("popduck", "observed_stocks").join(
        counted.select("estimate, source, territory_id, year(reference_date) as year").distinct(),
        "source, territory_id, year",
    )
    return run(
        EstimateTables(
            study=dbt.ref("popduck", "stg_study").pl(),
            settings=dbt.ref("popduck", "estimate_settings").pl(),
            territories=dbt.ref("popduck", "estimate_territories").pl(),
            counts=counts.pl(),
            stocks=stocks.pl(),
            flows=dbt.ref("popduck", "estimate_flows").pl(),
            boundaries=dbt.ref("popduck", "boundary_groups").pl(),
        )
    )
