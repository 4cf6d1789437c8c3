from typing import Any

from popduck.database.notes import builder_notes


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    sources = dbt.ref("popduck", "rate_sources")
    used = sources.filter("is_member and component = 'mortality'")
    used = used.select("projection, component, rates_from_id as territory_id").distinct()
    schedules = dbt.ref("popduck", "usable_schedules")
    schedules = schedules.join(used, "projection, component, territory_id")
    return builder_notes(dbt.ref("popduck", "stg_projections").pl(), schedules.pl())
