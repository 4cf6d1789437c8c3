from typing import Any

from popduck.database.registered_migration import registered_migration
from popduck.database.tables import Tables


def model(dbt: Any, session: Any) -> Any:
    flows = dbt.ref("recent_migration")
    first_years = flows.aggregate("projection, min(year) as first_year")
    stocks = dbt.ref("projection_stocks").join(first_years, "projection").filter("year >= first_year")
    return registered_migration(
        Tables(
            projections=dbt.source("input", "projections"),
            members=dbt.ref("projection_territories"),
            flows=flows,
            stocks=stocks,
        )
    )
