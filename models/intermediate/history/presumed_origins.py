from typing import Any

from popduck.database.presumed_origins import presumed_origins


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    places = dbt.ref("popduck", "places")
    totals = dbt.ref("popduck", "yearly_totals").filter("population is not null")
    changes = dbt.ref("popduck", "boundary_groups")
    shapes = dbt.ref("popduck", "stg_boundaries")
    return presumed_origins(
        places.select("territory_id, parent_id, first_year, is_presumed_new").pl(),
        totals.select("territory_id, year, population").pl(),
        changes.select("territory_id, year").pl(),
        shapes.select("territory_id, wkt").pl(),
    )
