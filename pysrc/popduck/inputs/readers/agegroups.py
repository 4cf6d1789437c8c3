"""The age groups of each series: unknown ages, subtotals, overlaps and gaps.

A series is the rows that share every key but the age. `name` is always the column of figures in hand.
"""

from operator import itemgetter

import polars as pl

from popduck.inputs.readers import limits
from popduck.inputs.readers.findings import Findings, Row, option
from popduck.inputs.readers.labels.ages import OLDEST, REST, UNKNOWN, age_label
from popduck.inputs.readers.totals import differ
from popduck.inputs.tables import Table

_AGES = ("age_from", "age_to")
_REVISED = 0.05
_CELL = ("year", "sex", *_AGES, "subgroup")
_FIRST, _LAST = pl.col("age_from"), pl.col("age_to").fill_null(OLDEST + 1)


def series_keys(table: Table) -> list[str]:
    """The keys that the rows of one series share."""
    return [key for key in table.keys if key not in _AGES]


def with_series(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Add the column `series`, a hash of the `keys`. Grouping by it is much quicker than by the keys."""
    return rows.with_columns(series=rows.select(keys).hash_rows())


def _label(row: Row) -> str:
    return age_label(row["age_from"], row["age_to"])


def count_with_zeros(rows: pl.DataFrame, table: Table) -> int:
    """About how many rows `with_zeros` would make."""
    cell = [key for key in table.keys if key in _CELL]
    rest = [key for key in table.keys if key not in cell]
    size = pl.struct(cell).n_unique().cast(pl.Int64) * pl.struct(rest).n_unique()
    return int(rows.group_by("year").agg(size=size)["size"].sum())


def with_zeros(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """Add, as zeros, the cells that other territories have in the same year, and any ages between."""
    cell = [key for key in table.keys if key in _CELL]
    rest = [key for key in table.keys if key not in cell or key == "year"]
    cells = rows.unique(cell).select(*cell, *{"by_cohort"} & set(rows.columns))
    if table.age and count_with_zeros(rows, table) > limits.MOST_SPARSE_ROWS:
        # The youngest and oldest ages will do: each run of zeros between them becomes one wide group.
        cells = cells.filter(((_FIRST == 0) | (_FIRST.max().over("year") == _FIRST)).fill_null(True))
    every = rows.unique(rest, keep="first").select(*rest, "file", "place").join(cells, on="year")
    added = every.join(rows, on=table.keys, how="anti", nulls_equal=True)
    added = added.with_columns(zero := pl.lit(0.0).alias(table.figures[0].name), is_margin=False)
    rows = pl.concat([rows, added], how="diagonal").select(rows.columns)
    if not table.age:
        return rows
    gaps = _in_order(rows, series_keys(table))
    if table.from_birth:
        gaps = gaps.with_columns(pl.col("reached").fill_null(-1))
    gaps = gaps.filter(pl.col("reached") + 1 < _FIRST, (pl.col("reached") >= 0) | table.from_birth)
    gaps = gaps.with_columns(zero, age_from=pl.col("reached") + 1, age_to=_FIRST - 1)
    return pl.concat([rows, gaps.select(rows.columns)], how="vertical_relaxed")


def close_rest(rows: pl.DataFrame, table: Table, name: str) -> pl.DataFrame:
    """Start Eurostat's open class after the last age that has a figure."""
    if not table.age or not (rows["age_from"] == REST.first).any():
        return rows
    is_rest, is_given = _FIRST.eq_missing(REST.first), pl.col(name).is_not_null()
    after = (_LAST.filter(is_given & (_FIRST >= 0)).max() + 1).over(series_keys(table))
    rows = rows.with_columns(after=after).filter(~is_rest | (is_given & (pl.col("after") <= OLDEST)))
    first = pl.when(is_rest).then("after").otherwise(_FIRST).cast(pl.Int32)
    return rows.with_columns(age_from=first, age_to=pl.when(~is_rest).then("age_to")).drop("after")


def spread_unknown(rows: pl.DataFrame, table: Table, name: str, findings: Findings) -> pl.DataFrame:
    """Share people of unknown age or sex among the others in proportion; alone, they are the total."""
    value = pl.col(name)
    for word, columns, mark in (("age", _AGES, UNKNOWN.first), ("sex", ("sex",), "unknown")):
        is_unknown = pl.col(columns[0]).eq_missing(mark)
        if columns[0] not in rows.columns or not rows.select(is_unknown.any()).item():
            continue
        if name in table.summable:
            keys = [key for key in table.keys if key not in columns]
            is_known = pl.col(columns[0]).is_not_null() & ~is_unknown
            extra, known = (value.filter(which).sum().over(keys) for which in (is_unknown, is_known))
            is_whole = (extra == known).filter(is_unknown).all() & (known.filter(is_unknown) > 20).any()
            if word == "sex" and rows.select(is_whole).item():
                # The code 9 is an unknown sex in ISO 5218, but both sexes at some offices.
                rows = rows.with_columns(pl.when(~is_unknown).then("sex"))
                continue
            unplaced = rows.filter(is_unknown & (value > 0))
            findings.note_rows(unplaced, f"unknown_{word}", people=itemgetter(name))
            share = pl.when(known > 0).then(value / known).otherwise(1 / is_known.sum().over(keys))
            is_all = is_unknown & (value > 0) & (pl.len().over(keys) == 1)
            rows = rows.with_columns(
                pl.when(is_known).then(value + extra * share).otherwise(value).alias(name),
                *(pl.when(~is_all).then(column).alias(column) for column in columns),
            )
        rows = rows.filter(~is_unknown)
    return rows


def have_overlaps(rows: pl.DataFrame) -> bool:
    """Whether any two of the age groups in these rows share an age."""
    groups = rows.select(_AGES).drop_nulls("age_from").unique().sort(_AGES, nulls_last=True)
    return bool(groups.select((_LAST.cum_max().shift() >= _FIRST).any()).item())


def without_subtotals(rows: pl.DataFrame, table: Table, name: str, findings: Findings) -> pl.DataFrame:
    """Drop the groups that smaller ones cover exactly, and refuse any other overlap."""
    if not table.age or not have_overlaps(rows):
        return rows
    series = series_keys(table)
    rows = rows.with_row_index("row")
    aged = _in_order(rows, series)
    clashing = aged.filter(pl.col("overlaps").any().over("series"))
    if clashing.is_empty():
        return rows.drop("row")

    others = clashing.select("series", other="row", first=_FIRST, last=_LAST, part=name)
    is_given = pl.col("part").is_not_null()
    # The work is done on the few distinct groups, and only then on the rows.
    bounds = clashing.select(_AGES).unique()
    meeting = bounds.join(others.select("first", "last").unique(), how="cross").filter(
        pl.col("last") >= _FIRST,
        pl.col("first") <= _LAST,
        (pl.col("first") != _FIRST) | (pl.col("last") != _LAST),
    )
    pairs = clashing.join(meeting, on=_AGES, nulls_equal=True).join(others, on=["series", "first", "last"])
    blank = pairs.filter(pl.col(name).is_null(), is_given)["row"].unique()
    pairs = pairs.filter(~pl.col("other").is_in(blank.implode()), ~pl.col("row").is_in(blank.implode()))
    inside = pairs.filter(pl.col("first") >= _FIRST, pl.col("last") <= _LAST)
    width = (pl.col("last") - pl.col("first") + 1).sum()
    sums = (
        inside.filter(~pl.col("other").is_in(inside["row"].implode()))
        .group_by("row")
        .agg(pl.first(*_AGES, name), parts=pl.sum("part"), cells=pl.len(), width=width)
        .filter(pl.col("width") == _LAST - _FIRST + 1)
    )
    if name in table.summable:
        # Offices revise the parts of a group and not the group itself, so a small difference is no overlap.
        is_off = differ(pl.col(name), pl.col("parts"), pl.col("cells")).fill_null(False)
        sums = sums.filter(~is_off | ((pl.col(name) / pl.col("parts") - 1).abs() < _REVISED))
        revised = sums.filter(is_off).select("row", "parts", total=name)
        findings.note_rows(rows.join(revised, on="row"), "total_disagrees")
    if sums.height:
        findings.note("dropped-age_sums", example=_label(sums.row(0, named=True)))
    rows = rows.filter(~pl.col("row").is_in(pl.concat([blank, sums["row"]]).implode()))
    findings.refuse_rows(
        _in_order(rows, series).filter("overlaps").sort("row"),
        lambda row: f"the ages {_label(row)} overlap another group of the same people, and are not its sum.",
    )
    return rows.drop("row")


def refuse_gaps(rows: pl.DataFrame, table: Table, findings: Findings) -> None:
    """Refuse the series in which some ages between the first and the last have no row."""
    if table.age and not table.sparse and _may_have_gaps(rows, table):
        findings.refuse_rows(
            _in_order(rows, series_keys(table)).filter(pl.col("reached") + 1 < _FIRST),
            lambda row: (
                f"there is a gap in the ages: {age_label(row['reached'] + 1, row['age_from'] - 1)} is missing"
                f" before {_label(row)}. If rows of zero are left out, give {option('sparse', '')}."
            ),
        )


def _may_have_gaps(rows: pl.DataFrame, table: Table) -> bool:
    """False if no series has a gap in its ages. This is much quicker than finding where the gaps are.

    With no gap, the widths of a series' age groups add up to the span from its first age to its last. An
    overlap could make up for a gap, though. Overlaps within one column of figures have been refused already,
    but not those between two, such as `rate` and `probability`. So a table that uses two always gives True.
    """
    if sum(rows[figure.name].count() > 0 for figure in table.figures) > 1:
        return True
    aged = with_series(rows, series_keys(table)).lazy().drop_nulls("age_from")
    spans = aged.group_by("series").agg(off=(_LAST - _FIRST + 1).sum() != _LAST.max() - _FIRST.min() + 1)
    return bool(spans.select(pl.any("off")).collect().item())


def _in_order(rows: pl.DataFrame, series: list[str]) -> pl.DataFrame:
    """The rows with ages, plus the age `reached` by the groups before and whether each `overlaps` them."""
    aged = with_series(rows, series).drop_nulls("age_from")
    order = aged.select(pl.arg_sort_by("series", "age_from", _LAST)).to_series()
    is_same = pl.col("series") == pl.col("series").shift()
    aged = aged[order].with_columns(reached=pl.when(is_same).then(_LAST.shift()))
    return aged.with_columns(overlaps=(pl.col("reached") >= _FIRST).fill_null(False))
