"""Removes the totals that a file gives beside their detail, so that nobody is counted twice.

For one territory and year, a file might give:

    sex     age   population
    male    0-64          40   kept
    male    65+           10   kept
    female  0-64          45   kept
    female  65+      (blank)   kept, and filled with the 15 that the next row leaves for it
    female                60   removed: the rows by age count these women
                         120   removed, with a note that its detail adds up to 110

`breakdowns` deals with totals over sex, age and subgroup, as here. `parts` deals with a whole year beside
its halves, and with all migrants beside those of each scope. `hidden` fills the blanks.

A row that counts the same people as others, but is not their total, is kept and marked `is_margin`.
An example is men and women of all ages, beside ages for both sexes together.
"""

import polars as pl

from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.totals import breakdowns, hidden, parts
from popduck.inputs.readers.totals.breakdowns import differ
from popduck.inputs.tables import Table

__all__ = ["differ", "group_keys", "with_hidden_cells", "without_totals"]

_BREAKDOWN_KEYS = ("sex", "age_from", "age_to", "subgroup")


def group_keys(table: Table) -> list[str]:
    """The keys that a total shares with its detail, such as territory and year."""
    return [key for key in table.keys if key not in _BREAKDOWN_KEYS]


def with_hidden_cells(
    rows: pl.DataFrame, table: Table, figure: str, parents: dict[str, str], findings: Findings
) -> pl.DataFrame:
    """The rows with each blank that has a total filled from it. A parent's migrants are no such total."""
    if figure not in table.summable or figure == "net_migration" or not rows[figure].has_nulls():
        return rows
    parents = {} if figure.endswith("migrants") else parents
    found = hidden.filled(_with_working_columns(rows), group_keys(table), figure, parents, findings)
    return found.select(rows.columns)


def without_totals(rows: pl.DataFrame, table: Table, figure: str, findings: Findings) -> pl.DataFrame:
    """The rows without the totals that their detail makes needless. `figure` is the column to add up."""
    if figure not in table.summable:
        return _without_overall_rates(rows, table, findings)
    columns, group = rows.columns, group_keys(table)
    rows = _with_working_columns(rows)
    rows = breakdowns.without_totals(rows, group, figure, findings)
    rows = parts.without_wholes(rows, group, figure, findings)
    if "is_margin" not in columns:
        # The table has no way to mark a margin, which would then be counted a second time.
        rows = rows.filter(~pl.col("is_margin").fill_null(False))
    return rows.select(columns)


def _with_working_columns(rows: pl.DataFrame) -> pl.DataFrame:
    """Add `detail`, and as empty columns any of sex, age, subgroup and `is_margin` that the table lacks."""
    types = dict.fromkeys(_BREAKDOWN_KEYS, pl.Int32()) | {"is_margin": pl.Boolean()}
    empty = [pl.lit(None, dtype).alias(name) for name, dtype in types.items() if name not in rows.columns]
    return rows.with_columns(empty).with_columns(detail=breakdowns.detail())


def _without_overall_rates(rows: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    """Rates do not add up, so those for all ages, or for both sexes beside each sex, go unchecked."""
    before = rows.height
    if table.age and table.age.required:
        rows = rows.drop_nulls("age_from")
    if "sex" in rows.columns and rows["sex"].has_nulls() and rows["sex"].count():
        keys = [key for key in table.keys if key != "sex"]
        has_each_sex = pl.col("sex").count().over(keys) >= 2
        rows = rows.filter(pl.col("sex").is_not_null() | ~has_each_sex)
    if rows.height < before:
        findings.note("dropped-total_rates", count=before - rows.height)
    return rows
