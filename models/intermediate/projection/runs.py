from typing import Any

from popduck.database.accuracy.evidence import HistoryTables
from popduck.database.frames import Bases
from popduck.database.projection.assumed import AssumedTables
from popduck.database.projection.built_rates import RateTables
from popduck.database.projection.migration import FlowTables
from popduck.database.projection.plans import PlanTables
from popduck.database.projection.projector import MethodTables
from popduck.database.projection.runs import ScenarioTables, run


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection", meta={"by_scenario": ["projection", "scenario"]})
    projections, stocks = dbt.ref("popduck", "stg_projections"), dbt.ref("popduck", "ordinary_stocks")
    members = dbt.ref("popduck", "projection_territories")
    stocks = stocks.join(members, "projection, territory_id", "semi")
    # Only the methods that project stocks look at the ages of earlier years.
    stocks = stocks.join(projections.select("projection, base_year, projects"), "projection")
    stocks = stocks.select(
        "projection, territory_id, year, sex, subgroup, population,"
        " if(year = base_year or projects = 'stocks', ages, null) as ages"
    )
    bases = Bases.fetch(projections, members, stocks)
    scenarios = ScenarioTables.fetch(
        dbt.ref("popduck", "stg_scenarios"),
        dbt.ref("popduck", "stg_hypotheses"),
        dbt.ref("popduck", "control_counts"),
        dbt.ref("popduck", "settled_choices"),
    )
    methods = MethodTables.fetch(
        dbt.ref("popduck", "projection_aggregates"),
        dbt.ref("popduck", "share_trends"),
        dbt.ref("popduck", "small_area_plans"),
    )
    past = HistoryTables.fetch(dbt.ref("popduck", "places"), dbt.ref("popduck", "projection_interruptions"))
    rates = RateTables.fetch(
        dbt.ref("popduck", "rate_sources").join(members, "projection, territory_id"),
        dbt.ref("popduck", "usable_schedules"),
        dbt.ref("popduck", "fitted_mortality"),
        dbt.ref("popduck", "recent_fertility"),
        dbt.ref("popduck", "fertility_trends"),
        dbt.ref("popduck", "rate_factors"),
        dbt.ref("popduck", "stg_model_life_tables"),
    )
    flows = FlowTables.fetch(
        dbt.ref("popduck", "registered_migration"),
        dbt.ref("popduck", "residual_migration"),
        dbt.ref("popduck", "migration_shares"),
        dbt.ref("popduck", "move_shares"),
        dbt.ref("popduck", "ieex_rates"),
        dbt.ref("popduck", "past_migration"),
    )
    assumed = AssumedTables.fetch(
        dbt.ref("popduck", "assumed_sources"),
        dbt.ref("popduck", "assumed_schedules"),
        dbt.ref("popduck", "stg_assumed_levels"),
    )
    special = dbt.ref("popduck", "special_stocks")
    plans = PlanTables.fetch(
        special.filter("scenario is null and is_base").select(
            "projection, territory_id, sex, null as subgroup, ages"
        ),
        special.filter("scenario is not null"),
        dbt.ref("popduck", "added_people"),
        dbt.ref("popduck", "dwelling_plans").filter("steers"),
        dbt.ref("popduck", "headship_rates"),
        dbt.ref("popduck", "stg_what_ifs"),
    )
    return run(bases, scenarios, methods, past, rates, flows, assumed, plans)
