"""Adds the rows of tables to a workbook, a column at a time. XlsxWriter takes a call for each cell."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

import polars as pl
from xlsxwriter.utility import xl_col_to_name, xl_range

from popduck.engine.executors import on_threads

_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"} | {
    chr(code): f"_x{code:04X}_" for code in (*range(9), *range(11, 32), 0xFFFE, 0xFFFF)
}
_DAY, _EPOCH = 86_400e6, 25_569
"""A day in microseconds, and Excel's number for 1 January 1970."""


def add_rows(empty: IO[bytes], path: Path, sheets: Mapping[int, tuple[pl.DataFrame, Sequence[int]]]) -> None:
    """Copy the workbook `empty` to `path`. Each sheet, by its number, gets rows in its columns' styles."""
    files = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in sheets.items()}
    with ZipFile(empty) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as book:
        for name in source.namelist():
            if name not in files:
                book.writestr(name, source.read(name))
                continue
            rows, styles = files[name]
            extent = f'<dimension ref="{xl_range(0, 0, rows.height, rows.width - 1)}"'
            sheet = re.sub('<dimension ref="[^"]*"', extent, source.read(name).decode())
            head, end, tail = sheet.partition("</sheetData>")
            with book.open(name, "w", force_zip64=rows.height * rows.width > 20_000_000) as file:
                file.write(head.encode())
                file.writelines(_as_xml(rows, styles))
                file.write((end + tail).encode())


def _as_xml(rows: pl.DataFrame, styles: Sequence[int]) -> Iterator[bytes]:
    """The rows from the second on, in batches. The next are made while one is compressed."""
    cells = (_cell(at, kind, styles[at]) for at, kind in enumerate(rows.dtypes))
    row = pl.concat_str(pl.format('<row r="{}">', "number"), *cells, pl.lit("</row>"), ignore_nulls=True)
    rows = rows.select(pl.nth(at).alias(str(at)) for at in range(rows.width)).with_row_index("number", 2)
    batches = rows.cast({"number": pl.String}).iter_slices(5_000)
    return on_threads(lambda batch: batch.select(row.str.join()).item().encode(), batches)


def _cell(at: int, kind: pl.DataType, style: int) -> pl.Expr:
    """Null for a blank. Text is marked as text, which a spreadsheet never takes for a formula or a link."""
    value, start, end = pl.col(str(at)), "><v>", "</v>"
    if kind == pl.Boolean:
        value, start = value.cast(pl.Int8), ' t="b"><v>'
    elif kind in (pl.Date, pl.Datetime):
        value = value.cast(pl.Datetime("us")).cast(pl.Int64) / _DAY + _EPOCH
    elif kind.is_float():
        value = pl.when(value.is_finite()).then(value)
    elif not kind.is_numeric():
        value = value.cast(pl.String).str.replace_all("_(x[0-9a-fA-F]{4}_)", "_x005F_${1}")
        value = value.str.replace_many(_ESCAPES)
        start, end = ' t="inlineStr"><is><t xml:space="preserve">', "</t></is>"
    opening = pl.lit(f'<c r="{xl_col_to_name(at)}'), pl.col("number"), pl.lit(f'" s="{style}"{start}')
    return pl.concat_str(*opening, value, pl.lit(f"{end}</c>"))
