from typing import Any

from popduck.database.residual_migration import residual_migration
from popduck.database.tables import Tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    projections = dbt.source("input", "projections").filter("not is_kept")
    wanted = dbt.ref("migration_methods").filter("migration = 'residual'").select("projection")
    windows = projections.join(wanted, "projection").select("projection, base_year - history_years as since")
    stocks = dbt.ref("projection_stocks").join(windows, "projection").filter("year >= since")
    return residual_migration(
        Tables(
            projections=projections,
            members=dbt.ref("projection_territories"),
            stocks=stocks.select("projection, territory_id, year, sex, subgroup, population, ages"),
            rate_sources=dbt.ref("rate_sources").filter("is_member"),
            mortality=dbt.ref("fitted_mortality"),
            fertility=dbt.ref("recent_fertility"),
            calibrations=dbt.ref("calibrations"),
            interruptions=dbt.ref("interruptions"),
        )
    )
