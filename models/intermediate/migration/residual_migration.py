from typing import Any

from popduck.database.frames import Bases
from popduck.database.past_rates import PastRateTables
from popduck.database.residual_migration import BalanceTables, residual_migration


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    projections = dbt.ref("popduck", "stg_projections").filter("not is_kept")
    wanted = dbt.ref("popduck", "migration_methods").filter("migration = 'residual'").select("projection")
    members = dbt.ref("popduck", "projection_territories")
    stocks = dbt.ref("popduck", "ordinary_stocks").join(members, "projection, territory_id", "semi")
    # Censuses may be further apart than `history_years`, so the window reaches the last earlier one by age.
    earlier = stocks.join(projections, "projection").filter("base_year - year between 1 and trend_years")
    windows = earlier.aggregate(
        "projection, least(min(base_year - history_years), max(year) filter (ages is not null)) as since"
    )
    windows = projections.join(wanted, "projection").join(windows, "projection", "left")
    windows = windows.select("projection, coalesce(since, base_year) as since")
    stocks = stocks.join(windows, "projection").filter("year >= since")
    stocks = stocks.select("projection, territory_id, year, sex, subgroup, population, ages")
    recent, balances_of = dbt.ref("popduck", "recent_balances"), dbt.ref("popduck", "past_balances")
    recent = recent.join(projections, "projection").filter("base_year - year <= history_years")
    balances = BalanceTables.fetch(
        calibrations=dbt.ref("popduck", "calibrations").join(windows, "projection").filter("year >= since"),
        net=dbt.ref("popduck", "past_migration").join(windows, "projection").filter("year >= since"),
        registered=recent.join(balances_of, "projection, territory_id, year", "semi"),
        interruptions=dbt.ref("popduck", "projection_interruptions"),
    )
    rates = PastRateTables.fetch(
        sources=dbt.ref("popduck", "rate_sources"), rates=dbt.ref("popduck", "past_rates")
    )
    return residual_migration(
        Bases.fetch(projections=projections, members=members, stocks=stocks), rates, balances
    )
