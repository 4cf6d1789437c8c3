"""Checks totals over sex, age and subgroup against their detail, and keeps whichever counts everybody.

A *group* is the rows that share every other key, such as one territory in one year. A *series* is the rows
of a group for one sex and subgroup: either all its rows by age, or its one row for all ages.

Series are taken from the most detailed to the least. Each is compared with its *parts*, the series already
kept that break it down further:

- With no parts, it is kept. If it counts people whom a kept series also counts, it is a margin.
- If its parts leave out a sex, a subgroup or some ages, and add up to less, it replaces them.
- Otherwise it is removed.
"""

import polars as pl

from popduck.inputs.readers.findings import Findings

Breakdown = tuple[str, ...]
"""The columns that a row fills, of age, sex and subgroup."""

_BREAKDOWNS: tuple[Breakdown, ...] = (
    (),
    ("subgroup",),
    ("sex",),
    ("sex", "subgroup"),
    ("age_from",),
    ("age_from", "subgroup"),
    ("age_from", "sex"),
    ("age_from", "sex", "subgroup"),
)
"""From the least detailed to the most. Age counts for more than sex, and sex for more than subgroup."""


def usual_ages(figure: str) -> tuple[int, int]:
    """The ages that a breakdown must span to count everybody."""
    return (15, 44) if figure == "births" else (0, 99)


def detail() -> pl.Expr:
    """How detailed a row is: the position of its breakdown in `_BREAKDOWNS`."""
    position = pl.lit(0, pl.Int8)
    for number, breakdown in enumerate(_BREAKDOWNS):
        position = pl.when(_fills(breakdown)).then(pl.lit(number, pl.Int8)).otherwise(position)
    return position


def without_totals(rows: pl.DataFrame, group: list[str], figure: str, findings: Findings) -> pl.DataFrame:
    """The rows of the series that are kept, with `is_margin` set."""
    if not _mixes_breakdowns(rows, group):
        return rows
    rows = rows.with_columns(
        group=rows.select(group).hash_rows(),
        series=rows.select(*group, "sex", "subgroup", "detail").hash_rows(),
    )
    kept = _series_to_keep(_without_blank_series(_series(rows, group, figure)), findings)
    if removed := rows.height - kept["cells"].sum():
        findings.note("dropped-totals", count=removed)
    return rows.drop("is_margin").join(kept.select("series", "is_margin"), on="series", maintain_order="left")


def _fills(breakdown: Breakdown) -> pl.Expr:
    """Whether a row or a series fills these columns, and perhaps others."""
    return pl.all_horizontal(True, *(pl.col(key).is_not_null() for key in breakdown))


def _mixes_breakdowns(rows: pl.DataFrame, group: list[str]) -> bool:
    """Whether any group has rows of two breakdowns. If none has, no row is the total of others."""
    if rows["detail"].n_unique() <= 1:
        return False
    return rows.select(group).hash_rows().n_unique() < rows.select(*group, "detail").hash_rows().n_unique()


def _series(rows: pl.DataFrame, group: list[str], figure: str) -> pl.DataFrame:
    """One row for each series: its `total`, its numbers of `cells` and `blanks`, and `has_all_ages`."""
    youngest, oldest = usual_ages(figure)
    starts_young = pl.min("age_from") <= youngest
    ends_old = pl.col("age_to").has_nulls() | (pl.max("age_to") >= oldest)
    return rows.group_by("series", maintain_order=True).agg(
        pl.first("group", *group, "age_from", "sex", "subgroup", "detail", "file", "place"),
        total=pl.sum(figure),
        cells=pl.len(),
        blanks=pl.col(figure).null_count(),
        has_all_ages=(starts_young & ends_old).fill_null(True),
    )


def _without_blank_series(series: pl.DataFrame) -> pl.DataFrame:
    """Drop the series with no figure at all, unless they are gaps in their group's best breakdown.

    That is the most detailed one with any figure, or the most detailed of all if the group has no figure.
    """
    has_figures = pl.col("blanks") < pl.col("cells")
    best = pl.coalesce(
        pl.col("detail").filter(has_figures).max().over("group"), pl.max("detail").over("group")
    )
    return series.filter(has_figures | (pl.col("detail") == best))


def _series_to_keep(series: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """The series that stay, each with `is_margin`."""
    kept = series.clear().with_columns(is_margin=False)
    for position in series["detail"].unique().sort(descending=True):
        breakdown = _BREAKDOWNS[position]
        totals = _compared_with_parts(series.filter(detail=position), kept, breakdown)
        _note_disagreements(totals, findings)
        kept = _without_replaced_parts(kept, totals, breakdown)
        kept = _with_series(kept, totals.filter(pl.col("parts").is_null() | pl.col("replaces_parts")))
    return kept


def _is_part(breakdown: Breakdown) -> pl.Expr:
    """Whether a kept series can be a part of a total with this breakdown."""
    return _fills(breakdown) & ~pl.col("is_margin")


def _shared_keys(breakdown: Breakdown) -> list[str]:
    """The columns that match a total with its parts. Age is not one, as a series spans its ages."""
    return ["group", *(key for key in breakdown if key != "age_from")]


def _compared_with_parts(totals: pl.DataFrame, kept: pl.DataFrame, breakdown: Breakdown) -> pl.DataFrame:
    """Add the sum of each total's `parts`, null if it has none, and what follows from it."""
    covers = {
        "age_from": pl.col("has_all_ages").all(),
        "sex": (pl.col("sex").n_unique() > 1) | pl.col("sex").has_nulls(),
        "subgroup": (pl.col("subgroup").n_unique() > 1) | pl.col("subgroup").has_nulls(),
    }
    summed_over = [key for key in covers if key not in breakdown]
    parts = (
        kept.filter(_is_part(breakdown))
        .group_by(_shared_keys(breakdown))
        .agg(
            parts=pl.sum("total"),
            part_cells=pl.sum("cells"),
            part_blanks=pl.sum("blanks"),
            parts_are_complete=pl.all_horizontal(True, *(covers[key] for key in summed_over)),
        )
    )
    disagrees = differ(pl.col("total"), pl.col("parts"), pl.col("part_cells")) & (pl.col("blanks") == 0)
    shortfall = pl.col("total") - pl.col("parts")
    return totals.join(parts, on=_shared_keys(breakdown), how="left", maintain_order="left").with_columns(
        disagrees=disagrees,
        replaces_parts=(disagrees & (shortfall > 0) & ~pl.col("parts_are_complete")).fill_null(False),
    )


def _note_disagreements(totals: pl.DataFrame, findings: Findings) -> None:
    """A blank among the parts explains a difference, so that is noted only if the total replaces them."""
    is_unexplained = pl.col("disagrees") & (pl.col("part_blanks") == 0)
    findings.note_rows(totals.filter(is_unexplained, ~pl.col("replaces_parts")), "total_disagrees")
    findings.note_rows(totals.filter("replaces_parts"), "total_disagrees-incomplete")


def _without_replaced_parts(kept: pl.DataFrame, totals: pl.DataFrame, breakdown: Breakdown) -> pl.DataFrame:
    keys = _shared_keys(breakdown)
    replacing = totals.filter("replaces_parts").select(*keys, "replaces_parts")
    is_replaced = _is_part(breakdown) & pl.col("replaces_parts").fill_null(False)
    return kept.join(replacing, on=keys, how="left").filter(~is_replaced).select(kept.columns)


def _with_series(kept: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    """Keep the `new` series too, as margins where they count people whom a kept series counts."""
    counted = kept.filter(~pl.col("is_margin")).select("group", kept_sex="sex", kept_subgroup="subgroup")
    # An empty sex or subgroup means all of them, and so overlaps any.
    overlaps = [(pl.col(key) == pl.col(f"kept_{key}")).fill_null(True) for key in ("sex", "subgroup")]
    margins = new.join(counted, on="group").filter(*overlaps)["series"].implode()
    new = new.with_columns(is_margin=pl.col("series").is_in(margins))
    return pl.concat([kept, new.select(kept.columns)], how="vertical_relaxed")


def differ(total: pl.Expr, parts: pl.Expr, cells: pl.Expr) -> pl.Expr:
    """Whether a total is further from `parts`, the sum of so many `cells`, than rounding explains.

    Half a person is always allowed. Where the cells may each have been rounded, so is the square root
    of their number: a total of 5,000 over 100 cells may be out by 10.5.
    """
    may_be_rounded = (cells > 2) & ((total % 1 != 0) | (total > 1000))
    return (total - parts).abs() > 0.5 + cells.sqrt() * may_be_rounded
