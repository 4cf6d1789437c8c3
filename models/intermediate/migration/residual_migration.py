from typing import Any

from popduck.database.frames import Bases
from popduck.database.residual_migration import PastRateTables, residual_migration


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    projections = dbt.ref("popduck", "stg_projections").filter("not is_kept")
    wanted = dbt.ref("popduck", "migration_methods").filter("migration = 'residual'").select("projection")
    windows = projections.join(wanted, "projection").select("projection, base_year - history_years as since")
    members = dbt.ref("popduck", "projection_territories")
    stocks = dbt.ref("popduck", "ordinary_stocks").join(members, "projection, territory_id", "semi")
    stocks = stocks.join(windows, "projection").filter("year >= since")
    stocks = stocks.select("projection, territory_id, year, sex, subgroup, population, ages")
    bases = Bases.fetch(projections, members, stocks)
    calibrations = dbt.ref("popduck", "calibrations").join(windows, "projection")
    rates = PastRateTables.fetch(
        dbt.ref("popduck", "rate_sources").filter("is_member"),
        dbt.ref("popduck", "fitted_mortality"),
        dbt.ref("popduck", "recent_fertility"),
        calibrations.filter("year is null or year >= since - 1"),
    )
    return residual_migration(bases, rates, dbt.ref("popduck", "projection_interruptions").pl())
