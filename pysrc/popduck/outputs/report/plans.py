"""What a study adds to its scenarios, and which scenarios differ in their homes alone."""

from typing import Any

import polars as pl

from popduck.outputs.selection import Selection

HOMES = ("developments", "homes", "steered", "stock")
"""The kinds of plan that are about homes."""

_GIVEN = """
    (select distinct projection, scenario, label, given_for_id
    from popduck_work.stg_plan_sources where input_table = '{table}') as sources
    join projections using (projection, scenario)
    join popduck_work.stg_{table} as own
        on own.territory_id = given_for_id and coalesce(own.scenario = label, true)
        and own.year between base_year and horizon - 1
"""
_PLANS = f"""
    select projection, sources.scenario, territory_id, 'developments' as kind, name, min(year) as first,
        max(year + coalesce(delay, 0)) as last, sum(dwellings) as amount,
        sum(dwellings * coalesce(probability, 1)) as expected
    from {_GIVEN.format(table="developments")} group by all
    union all by name
    select projection, sources.scenario, territory_id, 'migrants' as kind, min(year) as first,
        max(year) as last, sum(migrants) as amount
    from {_GIVEN.format(table="extra_migration")} where not is_margin group by all
    union all by name
    select projection, scenario, territory_id, kind, min(year) as first, max(year) as last,
        if(kind in ('homes', 'migrants'), sum(figure), avg(figure)) as amount
    from (
        select projection, scenario, territory_id, year, total_fertility::double as total_fertility,
            nullif(extra_homes, 0) as homes, nullif(extra_migrants, 0) as migrants,
            nullif(fertility_factor, 1) as fertility_factor, nullif(mortality_factor, 1) as mortality_factor
        from popduck_work.stg_what_ifs
    ) unpivot (figure for kind in (homes, migrants, total_fertility, fertility_factor, mortality_factor))
    group by projection, scenario, territory_id, kind
    union all by name
    select projection, scenario, territory_id, if(bool_or(steers), 'steered', 'stock') as kind,
        min(year) as first, max(year) as last, arg_max(dwellings, year) as amount, sum(dwellings) as path
    from popduck_work.dwelling_plans where dwellings is not null group by projection, scenario, territory_id
    union all by name
    select projection, scenario, territory_id, 'special' as kind, min(year) as first, max(year) as last,
        max(people) as amount, sum(people) as path
    from (
        select projection, runs.scenario, territory_id, year, sum(list_sum(ages)) as people
        from popduck_work.special_stocks as stocks join projections as runs using (projection)
        where not is_base and coalesce(stocks.scenario = runs.scenario, true)
        group by projection, runs.scenario, stocks.scenario, territory_id, year
        qualify stocks.scenario is not distinct from
            max(stocks.scenario) over (partition by projection, runs.scenario, territory_id)
    )
    where people >= 0.5 group by all
"""
# `path` tells apart plans that end alike. `holders` are the territory and those that it is in.
_PLACED = f"""
    select
        plans.* replace (round(amount, 3) as amount, round(expected, 3) as expected, round(path, 3) as path),
        territories.name as place, holders
    from ({_PLANS}) as plans join territories using (territory_id)
    join (select territory_id, list(ancestor_id order by ancestor_id) as holders
        from territory_ancestors group by all) using (territory_id)
    order by abs(amount) desc, projection, scenario, territory_id, kind, plans.name
"""
_RUNS = """
    select projection, scenario, control, control_scenario,
        concat_ws('|', fertility_hypothesis, mortality_hypothesis, migration_hypothesis, hypotheses,
            if(scenario in (select scenario from popduck_work.stg_derived_rates), scenario, null)) as rates
    from projections order by scenario not in ('medium', 'central'), scenario
"""

Run = tuple[str, str]


def plans(selection: Selection) -> tuple[pl.DataFrame, dict[Run, str]]:
    """The plans of every scenario and, for one with other homes, the scenario that is like it in all else."""
    if selection.fetch("from information_schema.tables where table_name = 'stg_plan_sources'").is_empty():
        return pl.DataFrame(), {}  # release 0.1.0 kept none of the tables that they are read from
    rows = selection.fetch(_PLACED)
    runs = {(name, scenario): rest for name, scenario, *rest in selection.fetch(_RUNS).rows()}
    own = rows.drop("holders").partition_by("projection", "scenario", as_dict=True, include_key=False)

    def planned(run: Run, of_homes: bool) -> frozenset[Any]:
        return frozenset(own.get(run, rows.clear()).filter(pl.col("kind").is_in(HOMES) == of_homes).rows())

    def all_but_homes(run: Run) -> object:
        if run not in runs:  # a control that was observed or published
            return run
        control, control_scenario, rates = runs[run]
        return rates, planned(run, False), all_but_homes((control, control_scenario))

    baselines: dict[Run, str] = {}
    first: dict[object, Run] = {}
    for run in sorted(runs, key=lambda run: (run[1] not in ("medium", "central"), len(planned(run, True)))):
        baseline = first.setdefault((run[0], all_but_homes(run)), run)
        if planned(run, True) != planned(baseline, True):
            baselines[run] = baseline[1]
    return rows, baselines
