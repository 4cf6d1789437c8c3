"""Takes a table whose columns already have types, from a Parquet file or a query, as a sheet."""

import numpy as np
import polars as pl

from popduck.inputs.readers.sheet import Field, Grid, Sheet, check_size, numbered

_LAST_DAY = 2_932_896
"""31 December 9999, in days from 1970."""


def sheet(frame: pl.DataFrame) -> Sheet:
    """A field of numbers or text for each column that holds single values."""
    check_size(frame.height * frame.width)
    columns = [column for column in frame if not column.name.startswith("__index_level")]
    return Sheet([*map(_field, columns)], numbered("row", np.arange(1, frame.height + 1)))


def _field(column: pl.Series) -> Field:
    if column.dtype.is_nested() or isinstance(column.dtype, pl.Binary | pl.Duration | pl.BaseExtension):
        return Field(column.name, pl.repeat("…", len(column), eager=True), "unreadable")
    return Field(column.name, _values(column))


def _values(column: pl.Series) -> pl.Series:
    column = column.alias("values")  # polars takes a name such as ^a$ for a pattern
    if isinstance(column.dtype, pl.Decimal) and column.dtype.scale:
        return column.cast(pl.Float64)  # so that a code or an age of 29.00 reads as 29
    if column.dtype.is_numeric():
        return column
    if isinstance(column.dtype, pl.Date | pl.Datetime):
        # Databases have a date called infinity, which polars cannot write as text.
        is_endless = (column.dt.epoch("d").abs() > _LAST_DAY).fill_null(False)
        texts = pl.select(pl.when(~is_endless).then(column)).to_series().cast(pl.String)
        return texts.set(is_endless, "infinity")
    return column.cast(pl.String)


def as_grid(found: Sheet) -> Grid:
    """The same table as cells of text. The headings are row 0, so that each row keeps its number."""
    cells = {f"c{at}": pl.Series([one.heading]).append(one.texts) for at, one in enumerate(found.fields)}
    return Grid(pl.DataFrame(cells), pl.int_range(len(found.places) + 1, eager=True), found.name, decimal=".")
