"""The yearly figures of a report, and their packing for `page/figures.js`.

A row is a territory, series and year. A field is a list of figures, such as the cells of a pyramid, and has a
column of whole units for each.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from popduck.outputs.publication import KEYS, Publication, Spans
from popduck.outputs.selection import Progress, Selection

OPEN_AGE = 85
"""Where pyramids end, since few offices publish more for a municipality."""

CATALOGUE = """
    select indicator, name, unit, formula,
        case unit when 'people' then 0 when 'children per woman' then 2 else 1 end as decimals
    from indicator_catalogue order by rowid
"""
_PYRAMID: Spans = {
    f"group {age}": (age, age + 5 if age < OPEN_AGE else None) for age in range(0, OPEN_AGE + 1, 5)
}
_KEYS = ", ".join(KEYS)
_FIELDS = (
    f"select {_KEYS}, 'graduated' as field, 1 from indicators where uses_graduated_ages",
    f"""
    select {_KEYS}, 'trajectories' as field, 1
    from (select projection as series, * from projection_intervals) where errors_of = 'trajectories'
    """,
    # Summed before they are rounded, or a village's few births would be lost.
    f"""
    select {_KEYS}, 'so_far' as field,
        round(sum(births - deaths) over years), round(sum(net_migration) over years)
    from indicators where series != 'observed' and births - deaths + net_migration is not null
    window years as (partition by series, scenario, territory_id order by year)
    """,
    f"""
    select {_KEYS}, 'drawn:' || measure as field, round(p10 * 10 ^ decimals), round(p90 * 10 ^ decimals)
    from (select projection as series, * from projection_quantiles) join ({CATALOGUE}) on measure = indicator
    """,
    f"""
    select {_KEYS}, 'revision:' || edition as field,
        round(columns('^(before|base|fertility|mortality|migration|other)$'))
    from (select projection as series, * from revisions)
    """,
)
"""What only the report shows. Each gives the keys, a field's name, and its figures."""


def packed(figures: pl.DataFrame) -> tuple[dict[str, Any], bytes]:
    """The start, width and smoothness of each field's columns, and the bytes of them all."""
    places, content = {}, bytearray()
    for field in figures.drop(KEYS):
        spans = []
        for planes, is_smooth in map(_planes, field.struct.unnest()):
            spans.append((len(content), len(planes), is_smooth))
            content += b"".join(planes)
        if field.name == "indicators" or any(width for _, width, _ in spans):
            places[field.name] = spans
    return places, bytes(content)


def _planes(column: pl.Series) -> tuple[list[bytes], bool]:
    """Each row's step from the last figure, as 1, 2, 3… for 0, -1, 1…, and 0 for none.

    A column is smooth if its steps change by less than they are, and then it has those changes instead.
    The lowest bytes of all rows come first, then the next lowest, and so on, which compresses well.
    """
    if not column.count():
        return [], False
    steps = np.diff(column.drop_nulls().to_numpy().astype(np.int64), prepend=0)
    changes = np.diff(steps, prepend=0)
    sizes = np.log(1 + np.abs([changes, steps]), dtype=np.float32).sum(axis=1)
    is_smooth = bool(sizes[0] < sizes[1])
    kept, codes = changes if is_smooth else steps, np.zeros(len(column), np.int64)
    codes[column.is_not_null().to_numpy()] = 2 * abs(kept) + (kept >= 0)
    bits = int(codes.max()).bit_length()
    return [(codes >> shift).astype(np.uint8).tobytes() for shift in range(0, bits, 8)], is_smooth


def yearly_figures(selection: Selection, progress: Progress) -> pl.DataFrame:
    """The `KEYS` of every row, and a struct for each field.

    Counts are those of an export. Rates are rounded to the decimals that are shown.
    """
    figures, parts = [], selection.parts()
    for number, part in enumerate(parts, start=1):
        progress(f"Rounding the figures ({number} of {len(parts)})")
        figures.append(_figures(Publication(part)))
    return pl.concat(figures, how="diagonal_relaxed")


def _figures(publication: Publication) -> pl.DataFrame:
    rows = (indicators := _indicators(publication)).select(KEYS)
    fields = {"indicators": _as_field(indicators)}
    for name, figures in _other_fields(publication):
        fields[name] = _as_field(rows.join(figures, KEYS, "left", validate="1:1", maintain_order="left"))
    return rows.with_columns(**fields)


def _as_field(figures: pl.DataFrame) -> pl.Series:
    columns = figures.drop(KEYS).cast(pl.Int64, strict=False)
    return pl.DataFrame(column.shrink_dtype() for column in columns).to_struct()


def _indicators(publication: Publication) -> pl.DataFrame:
    selection = publication.selection
    decimals = dict(selection.fetch(CATALOGUE).select("indicator", "decimals").rows())
    units = (
        f"try_cast(round({name} * {10**places}) as bigint) as {name}" for name, places in decimals.items()
    )
    rows = selection.fetch(
        f"select {_KEYS}, {', '.join(units)} from indicators "
        f"where {selection.where(*KEYS)} and population is not null"
    )
    flows = publication.table("components").with_columns(
        total_growth=pl.when(pl.col("series") != "observed").then(
            pl.col("population_end") - pl.col("population_start")
        )
    )
    for whole in (publication.table("totals"), publication.men(), flows):
        rows = rows.update(whole, on=KEYS)
    return rows.with_columns(
        women=pl.coalesce(pl.col("population") - pl.col("men"), "women"),
        natural_growth=pl.col("births") - pl.col("deaths"),
    )


def _other_fields(publication: Publication) -> Iterator[tuple[str, pl.DataFrame]]:
    """Each field's name, and its rows: the keys and then the figures."""
    selection = publication.selection
    people = publication.people({**_PYRAMID, **publication.bands})
    men, women = (people.filter(sex=sex).select(*KEYS, *_PYRAMID) for sex in ("male", "female"))
    yield "pyramid", men.join(women, on=KEYS)
    yield "range", publication.table("ranges").drop("population")
    yield from ((f"ages:{ages}", rows) for ages, rows in publication.age_bands(people))
    yield from _each(publication.table("measures"), "measure", "derived:")
    homes, households = publication.table("homes"), publication.table("households")
    for count in ("households", "dwellings_needed", "dwellings", "new_dwellings"):
        yield f"homes:{count}", homes.select(*KEYS, count, pl.col(f"^{count}_(lower|upper)_80$"))
    for column in ("kind", "age"):
        summed = households.drop_nulls(column).group_by(*KEYS, column).agg(pl.sum("households"))
        yield from _each(summed, column, f"by_{column}:")
    for query in _FIELDS:
        yield from _each(selection.fetch(f"from ({query}) where {selection.where(*KEYS)}"), "field", "")


def _each(rows: pl.DataFrame, column: str, prefix: str) -> Iterator[tuple[str, pl.DataFrame]]:
    for (name,), own in sorted(rows.partition_by(column, as_dict=True, include_key=False).items()):
        yield f"{prefix}{name}", own
