"""The figures that a report carries. `page/figures.js` reads them."""

from dataclasses import replace
from typing import Any

import polars as pl

from popduck.errors import PopduckError, Problem
from popduck.outputs.selection import Selection

MOST_ROWS = 80_000
"""Territories × series × years. Each takes about 500 bytes, and a page much over 40 MB stalls a phone."""

OPEN_AGE = 85
"""Where pyramids end, since few offices publish more for a municipality."""

_KEYS = ["territory_id", "series", "scenario", "year"]
_YEARLY = {
    "whole": "select {keys}, population as whole from rounded_totals where dayofyear(reference_date) = 1",
    "pyramid": f"""
        select {{keys}}, list(people order by sex desc, age) as pyramid
        from (
            select {{keys}}, sex, least(age_from, {OPEN_AGE}) as age, round(sum(population), 1) as people
            from pyramids where sex is not null group by all
        )
        group by all
    """,
    "school": """
        select {keys}, list(round(population, 1) order by age_from) as school
        from school_age_population group by all
    """,
    "range": """
        select {keys}, [round(lower_95), round(lower_80), round(upper_80), round(upper_95),
            is_conditional::int, is_beyond_history::int] as range
        from (select projection as series, * from projection_intervals) where lower_80 is not null
    """,
}
_SERIES = """
    select series, scenario, kind, first_year, last_year, method, preset, level, control
    from series_catalogue
    left join (select projection as series, * from projections) using (series, scenario)
    where {} order by preference, scenario not in ('medium', 'central'), scenario != 'low', scenario
"""
# A database of the first release has no `migration_reverts`.
_SOURCES = """
    select territory_id, scenario, component, builder, rates_last_year as year,
        (select name from territories where territory_id = rates_from_id) as rates_from,
        (select name from territories where territory_id = calibrated_to_id) as calibrated_to,
        coalesce(assumed_table_id, assumed_levels_id) is not null as is_assumed,
        columns('^(projection|migration_reverts)$')
    from assumption_sources where {} order by component = 'migration', component
"""
_ERRORS = """
    select projection, scenario, level, years_ahead, size_class, territories,
        median_absolute_error as median, p90_absolute_error as p90
    from projection_error_summary
    where median_absolute_error is not null
    qualify years_ahead = max(years_ahead) over (partition by projection, scenario, level)
    order by projection, scenario, level,
        try_cast(replace(regexp_extract(size_class, '[0-9,]+'), ',', '') as int)
"""
_NOTES = """
    select territory_id, projection, severity, kind, count(*) as cases,
        list(concat(file || ': ', year || ': ', message) order by year, file, message)
            [:if(kind = 'download', 20, 5)] as messages
    from data_quality
    where (territory_id is null or {}) and (severity != 'info' or kind in ('small_population', 'download'))
    group by all order by severity desc, kind, territory_id, projection
"""


def contents(selection: Selection, label: str) -> dict[str, Any]:
    """All about the selected territories and those above them. `label` names the database in errors."""
    places = selection.fetch("from territories order by territory_id")
    chosen = list(selection.territories or places["territory_id"])
    above = selection.fetch(
        "select ancestor_id from territory_ancestors join territories "
        "on ancestor_id = territories.territory_id "
        "where territory_ancestors.territory_id = any(?::varchar[]) and not is_zone",
        chosen,
    )
    if selection.territories:
        selection = replace(selection, territories=sorted({*chosen, *above["ancestor_id"]}))
        places = places.filter(pl.col("territory_id").is_in(selection.territories))
    if selection.series:
        selection = replace(selection, series=[*selection.series, "observed"])

    series = selection.fetch(_SERIES.format(selection.where("series", "scenario")))
    catalogue = selection.fetch(
        "select indicator, name, unit, formula from indicator_catalogue order by rowid"
    )
    figures = _figures(selection, catalogue["indicator"].to_list(), label)
    here = selection.where("territory_id")
    members = selection.fetch(
        f"select ancestor_id, list(territory_id order by territory_id) from territory_ancestors "
        f"where depth = 1 and {here} group by all"
    )
    children = dict(members.rows())
    sources = selection.fetch(_SOURCES.format(selection.where("territory_id", "projection", "scenario")))
    bands = selection.fetch("select distinct ages, age_from from popduck_work.school_bands order by age_from")
    position = {pair: index for index, pair in enumerate(series.select("series", "scenario").rows())}
    yearly: dict[str, dict[int, dict[int, Any]]] = {}
    for place, name, scenario, year, *row in figures.iter_rows():
        yearly.setdefault(place, {}).setdefault(position[name, scenario], {})[year] = list(map(_brief, row))
    return {
        "study": selection.fetch("select name from study").item(),
        "day": selection.day,
        "chosen": chosen,
        "openAge": OPEN_AGE,
        "fields": figures.drop(_KEYS).columns,
        "indicators": catalogue.to_dicts(),
        "series": series.to_dicts(),
        "schoolBands": bands["ages"].to_list(),
        "places": [
            {"id": code, "name": name, "level": level, "parent": parent, "isZone": is_zone}
            | {"children": children.get(code, []), "yearly": yearly.get(code, {})}
            for code, name, level, parent, is_zone in places.select(
                "territory_id", "name", "level", "parent_id", "is_zone"
            ).rows()
        ],
        "boundaries": selection.fetch(
            "select territory_id, year from observed_components where "
            f"abs(boundary_change) >= 1 and {here} order by all"
        ).rows(),
        "sources": sources.to_dicts(),
        "backtests": selection.fetch(
            "select projection, scenario, level, method, base_year, control from projections"
        )
        .join(selection.fetch(_ERRORS), on=["projection", "scenario", "level"], maintain_order="right")
        .to_dicts(),
        "notes": selection.fetch(_NOTES.format(here)).to_dicts(),
    }


def _figures(selection: Selection, indicators: list[str], label: str) -> pl.DataFrame:
    where, keys = selection.where(*_KEYS), ", ".join(_KEYS)
    rows, places = selection.fetch(
        "select count(*), count(distinct territory_id) from indicators "
        f"where {where} and population is not null"
    ).row(0)
    if not rows:
        raise PopduckError(Problem(label, "", "has no population to report on. Try `popduck export`."))
    if rows > MOST_ROWS:
        cause = (
            f"has {places:,} territories to show, and a page holds about {places * MOST_ROWS // rows:,}. "
            "Choose some with --territory or --level, such as one province, or fewer with --scenario."
        )
        raise PopduckError(Problem(label, "", cause))
    values = ", ".join(f"if(isfinite({name}), round({name}::double, 3), null)" for name in indicators)
    figures = selection.fetch(
        f"select {keys}, [{values}] as indicators from indicators "
        f"where {where} and population is not null order by {keys}"
    )
    for query in _YEARLY.values():
        part = selection.fetch(f"from ({query.format(keys=keys)}) where {where}")
        figures = figures.join(part, on=_KEYS, how="left", maintain_order="left")
    return figures


def _brief(value: Any) -> Any:
    """Whole numbers take less room without their ".0"."""
    if isinstance(value, list):
        return [int(item) if item is not None and item == int(item) else item for item in value]
    return value
