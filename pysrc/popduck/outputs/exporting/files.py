"""CSV and Parquet, written a batch at a time."""

import codecs
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import polars as pl
import pyarrow.parquet as pq

_FORMULA = r"^(\s*[=+\-@]|[\t\r])"
"""A spreadsheet would run a cell that starts so. An apostrophe before it keeps it text."""


def write_csv(path: Path, batches: Iterator[pl.DataFrame], decimal_comma: bool, raw: bool) -> None:
    """Unless `raw`, the file starts with the mark by which Excel knows UTF-8, and holds no formulas."""
    with path.open("wb") as file:
        file.write(b"" if raw else codecs.BOM_UTF8)
        for number, batch in enumerate(batches):
            if not raw:
                headings = pl.Series(batch.columns).str.replace(_FORMULA, "'$1")
                batch = batch.with_columns(pl.col(pl.String).str.replace(_FORMULA, "'$1"))
                batch.columns = headings.to_list()
            text = batch.write_csv(
                include_header=not number,
                separator=";" if decimal_comma else ",",
                decimal_comma=decimal_comma,
                float_scientific=False,
            )
            file.write(text.encode())


def write_parquet(path: Path, batches: Iterator[pl.DataFrame]) -> None:
    """The batches must have the same columns."""
    first = next(batches)
    with pq.ParquetWriter(path, first.to_arrow().schema, compression="zstd") as writer:
        for batch in chain([first], batches):
            writer.write_table(batch.to_arrow())
