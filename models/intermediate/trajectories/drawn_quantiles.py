from typing import Any

from popduck.database.trajectories.quantiles import quantiles


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    projections = dbt.ref("popduck", "stg_projections").filter("trajectories > 0 and not is_kept")
    places = dbt.ref("popduck", "range_widths").filter("age_group = 'total' and territory_id is not null")
    figures = dbt.ref("popduck", "drawn_figures")
    return quantiles(projections.pl(), places.select("projection, territory_id").pl(), figures)
