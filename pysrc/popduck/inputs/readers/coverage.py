"""Whether each series runs from the first age to the last, and what its last age means."""

import polars as pl

from popduck.inputs.readers.agegroups import series_keys, with_series
from popduck.inputs.readers.findings import Findings, Row, firsts, option
from popduck.inputs.readers.labels.ages import age_label
from popduck.inputs.tables import Table

_FIRST, _LAST = pl.col("age_from"), pl.col("age_to")

_JUMP = 1.25
"""Death rates rise by about a tenth with each year of age, and counts fall. An open group goes past this."""


def with_last_age_open(rows: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    """Read a last age such as `90` as 90+, if it follows a wider group or is far above the age before it."""
    if not table.age or not table.has_open_age:
        return rows
    series, value = series_keys(table), pl.coalesce(table.figure_names)
    is_single = (_FIRST == _LAST) & (_FIRST >= 40)
    if not rows.select(is_single.any()).item():
        return rows
    marked = with_series(rows, series).with_row_index("row").with_columns(value=value)
    ends = marked.filter(_FIRST.max().over("series") == _FIRST, is_single)
    before = marked.select("series", age_from=_LAST + 1, is_wide=_LAST > _FIRST, before="value")
    ends = ends.join(before, on=["series", "age_from"]).sort("row")
    chance = 3 * pl.sum("value").sqrt() * table.additive  # a few people can double by chance
    has_jumped = (pl.sum("value") > _JUMP * pl.sum("before") + chance) & (
        (_FIRST % 5 == 0) | (pl.sum("value") > 2 * pl.sum("before") + 20)
    )
    ends = ends.filter(pl.col("is_wide").all().over("row") | (has_jumped.over("age_from") & (_FIRST >= 60)))
    for row in firsts(ends, "age_from").to_dicts():
        findings.note("open_age", age=row["age_from"], place=row["place"])
    return rows.with_columns(age_to=pl.when(~marked["row"].is_in(ends["row"].implode())).then(_LAST))


def check_ends(rows: pl.DataFrame, table: Table, sparse: set[str], findings: Findings) -> None:
    """Refuse the death and birth rates that lack ages, and note other figures that may.

    `sparse` has the files in which ages that are left out are zero.
    """
    if not table.age or not table.has_open_age:
        return
    spans = (
        with_series(rows, series_keys(table))
        .drop_nulls("age_from")
        .group_by("series", maintain_order=True)
        .agg(
            pl.first(*series_keys(table), "file", "place"),
            first=_FIRST.min(),
            last=pl.when(~_LAST.has_nulls()).then(_LAST.max()),
            is_rate=pl.col(table.figures[0].name).count() == 0,
        )
    )
    first, last, is_sparse = pl.col("first"), pl.col("last"), pl.col("file").is_in(sparse)

    def note(faulty: pl.DataFrame, wording: str) -> None:
        findings.note_rows(firsts(faulty, "file").drop("territory_id", "year"), wording, ages=_span)

    if rates := table.rates:
        youngest, oldest = rates.ages
        may_be_sparse = table.other_ages is None
        cure = f"If the other ages have none, give {option('sparse', '')}." * may_be_sparse
        findings.refuse_rows(
            spans.filter((first > youngest) | (last < oldest), ~(is_sparse & may_be_sparse)),
            lambda row: (
                f"the {rates.name} of {row['territory_id']} in {row['year']} covers the ages {_span(row)} "
                f"only. It must start by age {youngest} and reach {oldest}. {cure}".strip()
            ),
        )
    if table.other_ages == "follow":
        note(spans.filter(last < 99), "some_ages_only-mortality")
    elif table.other_ages == "stay":
        note(spans.filter("is_rate", ~is_sparse, (first > 0) | (last < 79)), "some_ages_only-departures")
    elif table.other_ages:
        # A small place may have nobody at the ends, so only a whole file that stops short says anything.
        stops_short = (first.min() > 0) | (~last.has_nulls() & (last.max() < 99))
        wording = "some_ages_only-control" if table.other_ages == "free" else "some_ages_only"
        note(spans.filter(stops_short.over({"file", "projection"} & {*spans.columns}), ~is_sparse), wording)


def _span(row: Row) -> str:
    return age_label(row["first"], row["last"])
