from typing import Any

from popduck.database.frames import Bases
from popduck.database.registered_migration import registered_migration


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    flows = dbt.ref("popduck", "recent_migration")
    first_years = flows.aggregate("projection, min(year) as first_year")
    stocks = (
        dbt.ref("popduck", "projection_stocks").join(first_years, "projection").filter("year >= first_year")
    )
    bases = Bases.fetch(
        projections=dbt.ref("popduck", "stg_projections"),
        members=dbt.ref("popduck", "projection_territories"),
        stocks=stocks,
    )
    return registered_migration(bases, flows.pl())
