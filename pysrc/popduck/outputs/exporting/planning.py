"""The queries of the tables for planners, in whole numbers. Parts add up to their total."""


def _whole(count: str, parts: str, whole: str) -> str:
    running = f"sum({count}) over (partition by projection, scenario, {whole}, year order by {parts})"
    return f"(round({running} + 1e-7) - round({running} - {count} + 1e-7))::bigint as {count}"


def _ranged(count: str, prefix: str) -> str:
    names = count, f"{prefix}lower_80", f"{prefix}upper_80"
    return ", ".join(f"round({name} + 1e-7)::bigint as {name}" for name in names)


_SERIES = "projection as series, scenario, territory_id"
PLANNING = {
    "households": f"""
        select {_SERIES}, year, age, kind, {_whole("households", "age, kind", "territory_id")}
        from projected_households where coalesce(age, kind) is not null
    """,
    "homes": f"""
        select {_SERIES}, year,
            {_ranged("households", "households_")}, {_ranged("dwellings_needed", "dwellings_needed_")}
        from projected_dwellings where coalesce(households, dwellings_needed) is not null
    """,
    "schools": f"""
        select {_SERIES}, school_id, name as school, year, {_ranged("pupils", "")},
            round(capacity)::bigint as capacity, round(chance_over_capacity, 3) as chance_over_capacity
        from school_places
    """,
    "rolls": f"""
        select {_SERIES}, school_id, school, year, grade, {_whole("pupils", "grade", "school_id")}
        from projected_rolls
        join (select distinct school_id, name as school from school_places) using (school_id)
    """,
}
