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
        members=dbt.ref("popduck", "projection_territories"),
        lineage=dbt.ref("popduck", "lineage").filter("not is_zone"),
        stocks=stocks.select("projection, territory_id, year, sex, subgroup, population, ages, counted_on"),
        special=special.select("projection, territory_id, year, sex, ages"),
        flows=flows.join(windows, "projection").filter("year >= since"),
        incomplete=dbt.ref("popduck", "incomplete_years"),
        interruptions=dbt.ref("popduck", "projection_interruptions"),
        breaks=dbt.ref("popduck", "interruptions"),
        carried=dbt.ref("popduck", "recent_fertility").filter("subgroup is null"),
    )
    rates = PastRateTables.fetch(sources=sources, rates=dbt.ref("popduck", "past_rates"))
    return calibrations(projections.pl(), events, rates)
