from typing import Any

from popduck.database.calibrations import EventTables, calibrations
from popduck.database.past_rates import PastRateTables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    projections = dbt.ref("popduck", "stg_projections").filter("not is_kept and projects != 'shares'")
    sources = dbt.ref("popduck", "rate_sources")
    windows = projections.select("projection, base_year - past_years as since")
    stocks = dbt.ref("popduck", "ordinary_stocks").join(sources, "projection, territory_id", "semi")
    stocks = stocks.join(windows, "projection").filter("year >= since")
    flows = dbt.ref("popduck", "projection_flows").filter("flow in ('births', 'deaths')")
    special = dbt.ref("popduck", "special_stocks").filter("scenario is null")
    events = EventTables.fetch(
        dbt.ref("popduck", "projection_territories"),
        dbt.ref("popduck", "lineage").filter("not is_zone"),
        stocks.select("projection, territory_id, year, sex, subgroup, population, ages, counted_on"),
        special.select("projection, territory_id, year, sex, ages"),
        flows.join(windows, "projection").filter("year >= since"),
        dbt.ref("popduck", "incomplete_years"),
        dbt.ref("popduck", "projection_interruptions"),
        dbt.ref("popduck", "recent_fertility").filter("subgroup is null"),
    )
    rates = PastRateTables.fetch(sources, dbt.ref("popduck", "past_rates"))
    return calibrations(projections.pl(), events, rates)
