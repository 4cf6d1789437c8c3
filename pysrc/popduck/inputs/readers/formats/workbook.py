"""Reads xlsx, xls and ods workbooks."""

import logging
import zipfile
import zlib
from collections.abc import Iterator

import fastexcel
import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.formats import xlsx
from popduck.inputs.readers.sheet import Grid

logging.getLogger("fastexcel").setLevel(logging.ERROR)


def grids(content: bytes) -> Iterator[Grid]:
    """A grid for each visible worksheet that has any cells."""
    try:
        parts = xlsx.worksheets(content)
        book = fastexcel.read_excel(content)
        for index, name in enumerate(book.sheet_names):
            sheet = book.load_sheet(index, header_row=None, skip_rows=0, dtypes="string")
            if sheet.visible == "visible" and sheet.width:
                cells = _exact(book, index, sheet.to_polars())
                rows = pl.int_range(1, cells.height + 1, eager=True)
                first = sheet.selected_columns[0].absolute_index
                merged, percentages = xlsx.formatting(content, parts, name)
                yield Grid(
                    _as_percentages(cells, percentages, first),
                    rows,
                    f"sheet {name}" if len(book.sheet_names) > 1 else "",
                    first,
                    titles=[name],
                    merged=[(column - first, top, bottom) for column, top, bottom in merged],
                )
    except (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, pl.exceptions.PanicException):
        raise UnreadableError("is not a whole workbook: it is truncated, damaged or encrypted.") from None


def _exact(book: fastexcel.ExcelReader, index: int, texts: pl.DataFrame) -> pl.DataFrame:
    """Give fractions all their digits, and an exponent, so that the number 1.234 is not taken for 1,234."""
    texts.columns = [f"c{position}" for position in range(texts.width)]
    texts = texts.select(pl.when(pl.all() != "").then(pl.all()).name.keep())
    if not texts.select(pl.any_horizontal(pl.all().str.contains(r"^-?\d+\.\d+$")).any()).item():
        return texts
    numbers = book.load_sheet(index, header_row=None, skip_rows=0, dtypes="float").to_polars()
    # Numbers convert to truth values, and text that looks like a number does not.
    natives = book.load_sheet(index, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    columns = []
    for text, number, native in zip(texts, numbers, natives, strict=True):
        is_fraction = (native.is_not_null() & (number != number.round())).fill_null(False)
        exact = number.cast(pl.String).str.replace(r"^([^e]*)$", "${1}e0")
        columns.append(exact.zip_with(is_fraction, text).alias(text.name))
    return pl.DataFrame(columns)


def _as_percentages(cells: pl.DataFrame, rows_by_column: dict[int, list[int]], first: int) -> pl.DataFrame:
    """A cell that holds 0.15 and shows 15% is written so, whatever unit the title gives."""
    for column, rows in rows_by_column.items():
        if 0 <= column - first < cells.width:
            text = pl.nth(column - first)
            shown = (text.cast(pl.Float64, strict=False) * 100).round_sig_figs(15).cast(pl.String)
            shown = shown.str.replace(r"^([^e]*)$", "${1}e0") + "%"
            is_shown = pl.int_range(pl.len()).is_in(rows) & shown.is_not_null()
            cells = cells.with_columns(pl.when(is_shown).then(shown).otherwise(text))
    return cells
