"""Sets totals against their detail, so that nobody is counted twice.

A group is a territory's rows for a year. A series is those of one sex and subgroup in it, either by age or
for all ages. Series are taken from the most detailed down: one with more detailed series beneath it is their
total, and one that only crosses them, such as men and women beside ages, is a margin.
"""

import polars as pl

from popduck.inputs.readers.findings import Findings
from popduck.inputs.tables import Table

_WITHIN = ("sex", "age_from", "age_to", "subgroup")
_ACROSS = {"half": 2, "scope": 1}
"""Keys that are empty in a total, with the number of their values that may make it up."""


def group_keys(table: Table) -> list[str]:
    """The keys that a total shares with its detail."""
    return [key for key in table.keys if key not in _WITHIN]


def differ(total: pl.Expr, parts: pl.Expr, cells: pl.Expr) -> pl.Expr:
    """Whether a total is further from the sum of its parts than rounding explains."""
    return (total - parts).abs() > 0.5 + cells.sqrt() * (cells > 2) * ((total % 1 != 0) | (total > 1000))


def without_totals(rows: pl.DataFrame, table: Table, name: str, findings: Findings) -> pl.DataFrame:
    """The rows without the totals that their detail makes needless. `name` is the column of figures."""
    if name not in table.summable:
        return _without_overall_rates(rows, table, findings)
    absent = [key for key in (*_WITHIN, "is_margin") if key not in rows.columns]
    work = rows.with_columns(
        pl.lit(None, pl.Boolean if key == "is_margin" else pl.Int32).alias(key) for key in absent
    )
    work = work.with_columns(has_age=pl.col("age_from").is_not_null())
    group = group_keys(table)
    detail = pl.col("has_age") * 4 + pl.col("sex").is_not_null() * 2 + pl.col("subgroup").is_not_null()
    work = work.with_columns(detail=detail.cast(pl.Int8))
    if (
        work["detail"].n_unique() > 1
        and work.select(pl.struct(group).n_unique() < pl.struct(*group, "detail").n_unique()).item()
    ):
        work = _within_groups(work, group, name, findings)
    for key, fewest in _ACROSS.items():
        if key in group and work[key].has_nulls() and work[key].count():
            work = _across(work, [other for other in group if other != key], key, fewest, name, findings)
    if "is_margin" in absent:
        work = work.filter(~pl.col("is_margin").fill_null(False))
    return work.select(rows.columns)


def _without_overall_rates(rows: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    before = rows.height
    if table.age and table.age.required:
        rows = rows.drop_nulls("age_from")
    if "sex" in rows.columns and rows["sex"].has_nulls() and rows["sex"].count():
        keys = [key for key in table.keys if key != "sex"]
        rows = rows.filter(pl.col("sex").is_not_null() | (pl.col("sex").count().over(keys) < 2))
    if rows.height < before:
        findings.note(
            "dropped", f"Left out {before - rows.height:,} rates for both sexes or all ages together."
        )
    return rows


def _within_groups(rows: pl.DataFrame, group: list[str], name: str, findings: Findings) -> pl.DataFrame:
    value, keys = pl.col(name), [*group, "sex", "subgroup", "detail"]
    rows = rows.with_columns(series=rows.select(keys).hash_rows(), group=rows.select(group).hash_rows())
    is_mothers = name == "births"
    series = rows.group_by("series", maintain_order=True).agg(
        pl.first("group", *keys, "file", "place"),
        total=value.sum(),
        blanks=value.null_count(),
        cells=pl.len(),
        all_ages=(
            (pl.min("age_from") <= (15 if is_mothers else 0))
            & (pl.col("age_to").has_nulls() | (pl.max("age_to") >= (44 if is_mothers else 99)))
        ).fill_null(True),
    )
    series = series.filter((pl.col("blanks") < pl.col("cells")) | (pl.col("detail") == _best_given(series)))
    kept = series.clear().with_columns(is_margin=pl.lit(False), remainder=pl.lit(None, pl.Float64))
    for (detail,), own in sorted(series.partition_by("detail", as_dict=True).items(), reverse=True):
        kept = _take(kept, own, detail, findings)
    if dropped := rows.height - kept["cells"].sum():
        findings.note(
            "dropped", f"Left out {dropped:,} rows of totals, after checking them against their detail."
        )
    rows = rows.drop("is_margin").join(
        kept.select("series", "is_margin", "remainder"), on="series", maintain_order="left"
    )
    findings.note_rows(
        rows.filter(value.is_null(), pl.col("remainder").is_not_null()),
        "filled",
        "blank_cell",
        lambda row: f"The cell is blank. Its total leaves {row['remainder']:,.0f} for it.",
    )
    return rows.with_columns(value.fill_null(pl.col("remainder")))


def _best_given(series: pl.DataFrame) -> pl.Expr:
    """The greatest detail in which a group has any figure; a blank series of less or more tells nothing."""
    given = pl.col("detail").filter(pl.col("blanks") < pl.col("cells")).max().over("group")
    return given.fill_null(pl.col("detail").max().over("group"))


def _take(kept: pl.DataFrame, own: pl.DataFrame, detail: int, findings: Findings) -> pl.DataFrame:
    """Add the series of one degree of detail to those kept so far."""
    shared = ["group", *(key for bit, key in ((2, "sex"), (1, "subgroup")) if detail & bit)]
    is_finer = (pl.col("detail") & detail == detail) & ~pl.col("is_margin")
    sums = (
        kept.filter(is_finer)
        .group_by(shared)
        .agg(
            parts=pl.sum("total"),
            part_blanks=pl.sum("blanks"),
            part_cells=pl.sum("cells"),
            is_whole=(pl.col("all_ages").all() | bool(detail & 4))
            & ((pl.col("sex").n_unique() > 1) | pl.col("sex").has_nulls() | bool(detail & 2))
            & ((pl.col("subgroup").n_unique() > 1) | pl.col("subgroup").has_nulls() | bool(detail & 1)),
        )
    )
    own = own.join(sums, on=shared, how="left", maintain_order="left")
    gap = pl.col("total") - pl.col("parts")
    is_off = differ(pl.col("total"), pl.col("parts"), pl.col("part_cells")) & (pl.col("blanks") == 0)
    own = own.with_columns(replaces=(is_off & (gap > 0) & ~pl.col("is_whole")).fill_null(False))
    findings.note_rows(
        own.filter(is_off & (pl.col("part_blanks") == 0) | pl.col("replaces")),
        "suspicious",
        "total_disagrees",
        lambda row: (
            f"The total is {row['total']:,.0f}, but its detail adds up to {row['parts']:,.0f}. "
            + (
                "The detail is incomplete, so the total is used."
                if row["replaces"]
                else "The detail is used."
            )
        ),
    )
    remainders = own.filter(pl.col("part_blanks") == 1, pl.col("blanks") == 0, gap >= 0, "is_whole").select(
        *shared, left=gap
    )
    kept = (
        kept.join(own.filter("replaces").select(*shared, "replaces"), on=shared, how="left")
        .filter(~(is_finer & pl.col("replaces").fill_null(False)))
        .join(remainders, on=shared, how="left")
        .with_columns(
            remainder=pl.coalesce("remainder", pl.when(is_finer & (pl.col("blanks") == 1)).then("left"))
        )
        .with_columns(
            total=pl.col("total") + pl.when(pl.col("blanks") > 0).then("remainder").fill_null(0),
            blanks=pl.when(pl.col("remainder").is_null()).then("blanks").otherwise(0),
        )
        .select(kept.columns)
    )
    new = own.filter(pl.col("parts").is_null() | pl.col("replaces"))
    crossing = kept.filter(~pl.col("is_margin")).select("group", other_sex="sex", other_subgroup="subgroup")
    meets = [(pl.col(key) == pl.col(f"other_{key}")).fill_null(True) for key in ("sex", "subgroup")]
    margins = new.join(crossing, on="group").filter(*meets)["series"].implode()
    new = new.with_columns(is_margin=pl.col("series").is_in(margins), remainder=pl.lit(None, pl.Float64))
    return pl.concat([kept, new.select(kept.columns)], how="vertical_relaxed")


def _across(
    rows: pl.DataFrame, group: list[str], key: str, fewest: int, name: str, findings: Findings
) -> pl.DataFrame:
    """Where both the whole and its parts are given, the parts stand if they make it up in as much detail."""
    is_counted = ~pl.col("is_margin").fill_null(False)
    is_whole = pl.col(key).is_null()
    total, parts = (
        pl.col(name).filter(is_counted & side).sum().over(group) for side in (is_whole, ~is_whole)
    )
    coarse, fine = (
        pl.col("detail").filter(is_counted & side).min().over(group) for side in (is_whole, ~is_whole)
    )
    is_full = pl.col(key).drop_nulls().n_unique().over(group) >= fewest
    is_off = differ(total, parts, pl.len().over(group))
    rows = rows.with_columns(
        has_both=coarse.is_not_null() & fine.is_not_null(),
        parts_stand=is_full & (fine >= coarse) & ~(is_off & (parts < total)),
        is_off=is_off & (is_full if fewest > 1 else parts > total),
    )
    findings.note_rows(
        rows.filter("has_both", "is_off", is_whole).unique(group, keep="first", maintain_order=True),
        "suspicious",
        "total_disagrees",
        lambda _: f"The rows with no {key} do not equal the sum of those with one.",
    )
    both = pl.col("has_both")
    rows = rows.filter(~(both & pl.col("parts_stand") & is_whole))
    return rows.with_columns(is_margin=~is_counted | (both & ~pl.col("parts_stand") & ~is_whole))
