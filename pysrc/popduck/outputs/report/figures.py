"""The yearly figures of a page, packed for `page/figures.js`.

A row is a territory, series and year. A field is a list of figures, such as the cells of a pyramid, and has a
column for each. A column holds the step from the row before, in whole units, which compresses well.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from popduck.database.rounding import relatives, round_places
from popduck.outputs.selection import Selection

OPEN_AGE = 85
"""Where pyramids end, since few offices publish more for a municipality."""

KEYS = ["territory_id", "series", "scenario", "year"]
_SCALES = {"indicators": 1000, "drawn": 1000, "pyramid": 10, "school": 10}
"""How many units make one, in the fields that are not whole numbers."""

_SLICES = (*(f"{age + 1}:{age + 5}" for age in range(0, OPEN_AGE, 5)), f"{OPEN_AGE + 1}:")
_AGE_GROUPS = ", ".join(f"coalesce(sum(list_sum(ages[{ages}])), 0)" for ages in _SLICES)

_FIELDS = (
    f"""
    select {{keys}}, 'pyramid', flatten(list(people order by sex desc))
    from (
        select {{keys}}, sex, [{_AGE_GROUPS}] as people from popduck_work.age_structures
        where sex is not null and ages is not null group by all
    )
    group by all
    """,
    "select {keys}, 'school', list(population order by age_from) from school_age_population group by all",
    """
    select {keys}, 'older', [population * share_65_plus / 100, population * share_85_plus / 100]
    from indicators
    """,
    """
    select {keys}, 'range', [lower_95, lower_80, upper_80, upper_95,
        is_conditional::int, is_beyond_history::int, (errors_of = 'trajectories')::int]
    from (select projection as series, * from projection_intervals) where lower_80 is not null
    """,
    """
    select distinct {keys}, 'ages:' || ages, [lower_80, upper_80]
    from (select projection as series, * from projection_age_intervals)
    where ages = '65+' or starts_with(age_group, 'school_')
    """,
    """
    select {keys}, if(measure = 'aged_85_plus', 'ages:85+', 'drawn:' || measure), [p10, p90]
    from (select projection as series, * from projection_quantiles)
    where measure = 'aged_85_plus' or measure in (select indicator from indicator_catalogue)
    """,
    """
    select {keys}, 'derived:' || measure, [sum(value)]
    from (select projection as series, * from derived_projections) group by {keys}, measure
    """,
    """
    select {keys}, 'homes', [dwellings_needed, dwellings, new_dwellings]
    from (select projection as series, * from projected_dwellings)
    """,
    *(
        f"""
        select {{keys}}, 'ages:{count}', [{count}_lower_80, {count}_upper_80]
        from (select projection as series, * from projected_dwellings) where {count}_lower_80 < {count}
        """
        for count in ("households", "dwellings_needed")
    ),
    *(
        f"""
        select {{keys}}, '{field}:' || {column}, [sum(households)]
        from (select projection as series, * from projected_households) where {column} is not null
        group by {{keys}}, {column}
        """
        for field, column in (("by_kind", "kind"), ("by_head", "age"))
    ),
    """
    select {keys}, 'revision:' || edition, [before, base, fertility, mortality, migration, other]
    from (select projection as series, * from revisions)
    """,
)
"""Each gives the keys, a field's name, and its figures."""

_SEXES = """
    select territory_id, series, scenario, year(reference_date)::int as year,
        sum(population) filter (sex = 'male') as men, sum(population) filter (sex = 'female') as women
    from popduck_work.publishable_stocks
    where dayofyear(reference_date) = 1 and sex is not null group by all
"""
_TOTALS = "select * rename (population as whole) from rounded_totals where dayofyear(reference_date) = 1"


def yearly_figures(selection: Selection, indicators: list[str]) -> tuple[pl.DataFrame, dict[str, Any]]:
    """The `KEYS` of the rows, and each field's `scale` and `columns`."""
    where, keys = selection.where(*KEYS), ", ".join(KEYS)
    rows = selection.fetch(
        f"select {keys}, {', '.join(indicators)} from indicators "
        f"where {where} and population is not null order by {keys}"
    )
    rows = _in_whole_persons(rows, selection)
    fields = {"indicators": _packed("indicators", rows.select(indicators))}
    for name, figures in _other_fields(selection):
        lists = rows.select(KEYS).join(figures, on=KEYS, how="left", maintain_order="left")["figures"]
        if lists.explode().count():
            cells = range(max(lists.list.len().drop_nulls()))
            columns = {str(at): lists.list.get(at, null_on_oob=True) for at in cells}
            fields[name] = _packed(name, pl.DataFrame(columns))
    return rows.select(KEYS), fields


def _other_fields(selection: Selection) -> Iterator[tuple[str, pl.DataFrame]]:
    keys = ", ".join(KEYS)
    for query in _FIELDS:
        named = f"({query.format(keys=keys)}) as found({keys}, field, figures)"
        rows = selection.fetch(f"from {named} where {selection.where(*KEYS)} order by field")
        for (name,), figures in rows.group_by("field", maintain_order=True):
            yield str(name), figures


def _in_whole_persons(rows: pl.DataFrame, selection: Selection) -> pl.DataFrame:
    """Men and women add up to the total, and are rounded as an export rounds them."""
    lineage, wanted = selection.fetch("from popduck_work.lineage"), list(selection.territories)
    family = replace(selection, territories=relatives(wanted, lineage) if wanted else ())
    sexes = selection.fetch(f"from ({_SEXES}) where {family.where(*KEYS)}")
    places = sexes.select("territory_id", slice=pl.struct(KEYS[1:]).rank("dense"))
    exact = sexes.select("men", "women").to_numpy()[..., None]
    men = pl.Series(round_places(places, exact, lineage)[:, 0, 0] if sexes.height else [], dtype=pl.Int64)
    totals = selection.fetch(
        f"select {', '.join(KEYS)}, whole from ({_TOTALS}) where {selection.where(*KEYS)}"
    )
    for whole in (totals, sexes.select(*KEYS, whole_men=men)):
        rows = rows.join(whole, on=KEYS, how="left", maintain_order="left")
    total, male = (
        pl.coalesce(a, pl.col(b).round()) for a, b in (("whole", "population"), ("whole_men", "men"))
    )
    return rows.with_columns(population=total, men=male, women=pl.coalesce(total - male, "women"))


def _packed(name: str, columns: pl.DataFrame) -> dict[str, Any]:
    scale = _SCALES.get(name.split(":")[0], 1)
    units = columns.select((pl.all().cast(pl.Float64) * scale).round().cast(pl.Int64, strict=False))
    steps = units.select(pl.all() - pl.all().forward_fill().shift().fill_null(0))
    return {"scale": scale, "columns": [column.to_list() for column in steps]}
