"""The Excel workbook: a sheet of notes, then one for each table, or several if it is long."""

import re
from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import count
from math import ceil
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from popduck.errors import Fault, PopduckError
from popduck.outputs.exporting.cells import add_rows
from popduck.outputs.exporting.notes import Line, notes
from popduck.outputs.publication import KEYS, PUBLISHED, Publication
from popduck.outputs.selection import Selection
from popduck.outputs.study import indicator_names, study_words
from popduck.words import Words

SHEET_ROWS = 1_048_575
"""Excel's limit, less the heading."""

MOST_CELLS = 50_000_000
"""A larger workbook would take longer to open than anyone waits."""

_LONGEST_TEXT = 32_767
_NAVY = "#12395b"
_STYLES = {
    "title": {"bold": True, "font_size": 16, "font_color": _NAVY},
    "section": {"bold": True, "font_size": 12, "font_color": _NAVY},
    "note": {"text_wrap": True, "valign": "top"},
    "heading": {"bold": True, "font_color": "white", "bg_color": _NAVY, "text_wrap": True, "valign": "top"},
    "text": {"num_format": "@"},
    "year": {"num_format": "0"},
    "whole": {"num_format": "#,##0"},
    "decimal": {"num_format": "#,##0.00"},
    "date": {"num_format": "yyyy-mm-dd"},
    "plain": {},
}


def fewest_cells(publication: Publication, tables: Sequence[str]) -> int:
    """A quick lower bound on the size of `tables`, from the projected years with ages."""
    selection = publication.selection
    years = selection.fetch(
        f"select count(under_5) from popduck_work.projected_figures where {selection.where(*KEYS)}"
    )
    groups = min(publication.open_age or 85, 85) // publication.age_width
    widths = {"ages": 2 * (8 + groups), "indicators": 40, "components": 6, "age_bands": 22}
    return int(years.item()) * sum(widths.get(table, 0) for table in tables)


def refuse_too_many(label: str, cells: int) -> None:
    """Raise if the workbook `label` would be too large."""
    if cells > MOST_CELLS:
        cause = (
            f"would have over {MOST_CELLS:,} cells, too many for a workbook. Narrow it with "
            "--territory, --level, --scenario or --year, or export CSV or Parquet."
        )
        raise PopduckError(Fault(label, "", cause))


def write_workbook(
    path: Path,
    label: str,
    tables: dict[str, Iterator[pl.DataFrame]],
    selection: Selection,
    language: str,
    author: str | None,
) -> None:
    """Write `tables` to `path`. `label` names the file in errors."""
    said = study_words(selection, language)
    headings = indicator_names(selection, said) | said["columns"]
    # All is laid out before any is written, so that too much is refused without a long wait.
    laid_out, cells = {}, 0
    for table, batches in tables.items():
        parts = []
        for batch in batches:
            parts.append(_named(_across(table, batch), said, language) if table in PUBLISHED else batch)
            refuse_too_many(label, cells := cells + parts[-1].height * parts[-1].width)
            if (batch.select(pl.col(pl.String).str.len_chars().max()).to_numpy() > _LONGEST_TEXT).any():
                raise PopduckError(Fault(label, table, "has a text too long for a cell. Export CSV instead."))
        laid_out[table] = pl.concat(parts)

    book = xlsxwriter.Workbook(empty := BytesIO(), {"in_memory": True})
    styles = {name: book.add_format(style) for name, style in _STYLES.items()}
    first = book.add_worksheet(said["sheets"]["notes"])
    book.set_properties({"author": author or ""})
    sheets: dict[str, str] = {}
    bodies = []
    for table, rows in laid_out.items():
        titles = [headings.get(c, c) for c in rows.columns] if table in PUBLISHED else None
        wanted = said["sheets"][table] if table in PUBLISHED else table
        for part in rows.iter_slices(SHEET_ROWS):
            name = _sheet_name(wanted, [first.name, "History", *sheets])
            sheets[name] = table
            bodies.append((part, _lay_out(book.add_worksheet(name), part, titles, styles)))
    _write_notes(first, notes(selection, sheets.items(), said, author), styles)
    book.close()
    numbered = enumerate(bodies, 2)
    add_rows(empty, path, {at: (rows, [one.xf_index for one in formats]) for at, (rows, formats) in numbered})


def _across(table: str, rows: pl.DataFrame) -> pl.DataFrame:
    """Years, ages and grades run across the sheet, as offices print them."""
    if table == "totals":
        years = sorted(set(rows["year"]))
        wide = rows.pivot("year", values="population")
        return wide.select(*rows.drop("year", "population").columns, *map(str, years))
    if table in ("ages", "rolls"):
        *keys, across, figure = rows.columns
        wide = rows.pivot(across, values=figure)
        groups = sorted(wide.drop(keys).columns, key=lambda group: int(re.split(r"\b[-+]", group)[0]))
        return wide.select(*keys, pl.sum_horizontal(groups).alias("total"), *groups)
    return rows


def _named(rows: pl.DataFrame, said: Words, language: str) -> pl.DataFrame:
    """Where the study gives no name, English keeps the database's, which filters take."""
    cells = said["cells"]
    terms = {
        "series": cells | said["series"],
        "scenario": cells | said["scenarios"],
        "level": said["levels"],
        "sex": cells,
    }
    if language == "en":
        terms = dict.fromkeys(("series", "scenario", "level"), said["names"])
    bands = {ages: f"{name} ({ages})" for ages, name in said["bands"].items()}
    terms |= {"kind": said["kinds"], "measure": said["measures"], "ages": bands}
    return rows.with_columns(pl.col(name).replace(terms[name]) for name in rows.columns if terms.get(name))


def _sheet_name(wanted: str, taken: list[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\']", "_", wanted)
    names = (stem[:31] if number == 1 else f"{stem[:27]} {number}" for number in count(1))
    return next(name for name in names if name.lower() not in map(str.lower, taken))


def _lay_out(sheet: Any, rows: pl.DataFrame, titles: list[str] | None, styles: dict[str, Any]) -> list[Any]:
    """Writes all of a sheet but its rows, and gives each column's format."""
    formats, widths = [], []
    for index, column in enumerate(rows):
        is_text = column.dtype == pl.String
        if column.dtype.is_integer():
            style = "year" if "year" in column.name else "whole"
        elif column.dtype.is_numeric():
            style = "decimal" if titles else "plain"
        else:
            style = "text" if is_text else "date" if column.dtype.is_temporal() else "plain"
        longest = column.str.len_chars().fill_null(0).to_numpy().max() if is_text else 10
        widths.append(min(max(longest, 9) + 3, 40))
        sheet.set_column(index, index, widths[-1], styles[style])
        formats.append(styles[style])
    titles = titles or rows.columns
    lines = max(ceil(len(title) / (width - 3)) for title, width in zip(titles, widths, strict=True))
    sheet.set_row(0, 15 * lines + 4)
    for index, title in enumerate(titles):
        sheet.write_string(0, index, title, styles["heading"])
    sheet.freeze_panes(1, 4 if rows.columns[3:4] == ["name"] else 0)
    sheet.autofilter(0, 0, rows.height, rows.width - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    return formats


def _write_notes(sheet: Any, lines: Iterator[Line], styles: dict[str, Any]) -> None:
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 1, 100)
    sheet.fit_to_pages(1, 0)
    for number, (label, text) in enumerate(lines):
        if text:
            sheet.set_row(number, 15 * max(ceil(len(text) / 100), ceil(len(label) / 36)))
            sheet.write_string(number, 0, label, styles["note"])
            sheet.write_string(number, 1, text, styles["note"])
        elif label:
            sheet.write_string(number, 0, label, styles["section" if number else "title"])
