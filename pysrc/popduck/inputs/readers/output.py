"""A loaded table as users would write it."""

import polars as pl

from popduck.inputs.tables import Table

_ALWAYS_SHOWN = ("sex", "age", "mother_age", "parent_id")


def as_written(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """The rows under their documented column names, without the optional columns that are empty."""
    first, last = pl.col("age_from").cast(pl.String), pl.col("age_to").cast(pl.String)
    label = pl.when(first == last).then(first).otherwise(first + pl.coalesce("-" + last, pl.lit("+")))
    columns: list[pl.Series] = []
    for column in table.columns:
        if column.kind == "age":
            for name, is_cohort in ((column.name, False), ("cohort_age", True)):
                columns += [*rows.select(pl.when(by_cohort=is_cohort).then(label).alias(name))]
        else:
            columns.append(rows[column.name])
    required = {column.name for column in table.columns if column.required} | set(_ALWAYS_SHOWN)
    if table.age and rows["by_cohort"].any():
        required.discard(table.age.name)
    filled = {one.name for one in columns if (one.any() if one.dtype == pl.Boolean else one.count())}
    return pl.DataFrame(one for one in columns if one.name in required | filled)


def as_csv(frame: pl.DataFrame) -> str:
    """CSV in which whole numbers have no decimals, and rates no more digits than they were given."""
    floats = pl.col(pl.Float64)
    return frame.with_columns(floats.round_sig_figs(15).cast(pl.String).str.strip_suffix(".0")).write_csv()
