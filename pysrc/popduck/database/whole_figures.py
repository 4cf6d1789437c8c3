"""The queries of the figures that are published in whole numbers. Parts add up to their total."""


def _whole(count: str, parts: str, whole: str) -> str:
    running = f"sum({count}) over (partition by projection, scenario, {whole}, year order by {parts})"
    return f"(round({running} + 1e-7) - round({running} - {count} + 1e-7))::bigint as {count}"


def _nearest(*names: str) -> str:
    return ", ".join(f"round({name} + 1e-7)::bigint as {name}" for name in names)


def _ranged(count: str) -> str:
    return _nearest(count, f"{count}_lower_80", f"{count}_upper_80")


_SERIES = "projection as series, scenario, territory_id"
_KEYS = "series, scenario, territory_id, year"
_TOTALS = f"""
    select {_KEYS}, population from rounded_totals where dayofyear(reference_date) = 1
    union all
    select {_KEYS}, {_nearest("population")}
    from indicators anti join (select distinct series, scenario from rounded_totals) using (series, scenario)
    where population is not null
"""
TABLES = {
    "totals": _TOTALS,
    "ranges": f"""
        select {_KEYS}, whole.population,
            least(round(lower_95), whole.population)::bigint as lower_95,
            least(round(lower_80), whole.population)::bigint as lower_80,
            greatest(round(upper_80), whole.population)::bigint as upper_80,
            greatest(round(upper_95), whole.population)::bigint as upper_95,
            is_conditional, is_beyond_history
        from (select projection as series, * from projection_intervals where lower_80 is not null)
        join ({_TOTALS}) as whole using ({_KEYS})
    """,
    "households": f"""
        select {_SERIES}, year, age, kind, {_whole("households", "age, kind", "territory_id")}
        from projected_households where coalesce(age, kind) is not null
    """,
    "homes": f"""
        select {_SERIES}, year,
            {_ranged("households")}, {_ranged("dwellings_needed")}, {_nearest("dwellings", "new_dwellings")}
        from projected_dwellings
        where coalesce(households, dwellings_needed, dwellings, new_dwellings) is not null
    """,
    "measures": f"""
        select {_SERIES}, year, measure, round(sum(value) + 1e-7)::bigint as value
        from derived_projections group by all
    """,
    "schools": f"""
        select {_SERIES}, school_id, name as school, year,
            {_nearest("pupils", "lower_80", "upper_80", "capacity")},
            round(chance_over_capacity, 2) as chance_over_capacity
        from school_places
    """,
    "rolls": f"""
        select {_SERIES}, school_id, school, year, grade, {_whole("pupils", "grade", "school_id")}
        from projected_rolls
        join (select distinct school_id, name as school from school_places) using (school_id)
    """,
}
"""The tables that one query gives. The other queries are parts of tables."""

OBSERVED_COMPONENTS = f"""
    select 'observed' as series, 'observed' as scenario, territory_id, year,
        {_nearest("population_start", "births", "deaths", "net_migration", "population_end")}
    from observed_components
    where coalesce(births, deaths, net_migration) is not null
"""
PROJECTED_COMPONENTS = f"""
    select {_SERIES}, year, make_date(year, 1, 1) as reference_date,
        sum(births) as births, sum(deaths) as deaths, round(sum(net_migration))::bigint as net_migration
    from projected_components
    where births is not null
    group by all
"""
BAND_LIMITS = f"""
    select {_SERIES}, year, ages, {_nearest("lower_80", "upper_80")}
    from projection_age_intervals where age_group = 'old' or starts_with(age_group, 'school_')
    union all
    select {_SERIES}, year, '85+', round(p10)::bigint, round(p90)::bigint
    from projection_quantiles where measure = 'aged_85_plus'
"""
