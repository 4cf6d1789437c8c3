"""What the workbook library leaves out of an xlsx file: its extent, merged cells and percentages."""

import io
import re
import zipfile
from collections import defaultdict
from xml.etree import ElementTree

import polars as pl

from popduck.inputs.readers import limits
from popduck.inputs.readers.sheet import check_size

_BUILT_IN_PERCENTAGES = {"9", "10"}

Merged = list[tuple[int, int, int]]


def column_index(letters: bytes) -> int:
    """0 for the column A, and 26 for AA."""
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))) - 1


def worksheets(content: bytes) -> dict[str, bytes]:
    """The XML of each worksheet by its part's name, once its extent is checked. Other kinds have none."""
    if not content.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        found = {
            name: archive.read(name) for name in archive.namelist() if re.search("sheets/[^/]*xml$", name)
        }
    for cells in found.values():
        _check_extent(pl.Series([cells.decode(errors="replace")]))
    return found


def _check_extent(text: pl.Series) -> None:
    """A worksheet is held as a full rectangle, so one stray cell far away could exhaust the memory."""
    if text.str.contains(r' r="(?:[A-Z]{3}|[A-Z]+\d{5})').any():
        cells = text.str.extract_all(r' r="[A-Z]+\d+"(?:[^>]*[^/>])?>').explode().drop_nulls()
        height = cells.str.extract(r"(\d+)").cast(pl.Float64).top_k(1).sum()
        letters = cells.str.extract("([A-Z]+)").unique()
        width = max((column_index(at.encode()) for at in letters), default=0) + 1
        cure = "Delete any stray cell far from the table, or save it as CSV."
        check_size(width * int(height), limits.MOST_WORKSHEET_CELLS, "cells up to its farthest", cure)


def formatting(content: bytes, parts: dict[str, bytes], sheet: str) -> tuple[Merged, dict[int, list[int]]]:
    """The column, first row and last row of each cell that spans rows, and each column's percentage rows."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            cells, styles = parts[_part(archive, sheet)], _percentage_styles(archive)
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError):  # another kind of workbook
        return [], {}
    ranges = re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', cells)
    merged = [(column_index(at), int(top) - 1, int(end) - 1) for at, top, end in ranges if top != end]
    percentages = defaultdict(list)
    if styles:
        styled = rf'<(?:\w+:)?c (?=[^>]*\bs="(?:{"|".join(styles)})")[^>]*\br="([A-Z]+)(\d+)"'
        for column, row in re.findall(styled.encode(), cells):
            percentages[column_index(column)].append(int(row) - 1)
    return merged, percentages


def _elements(archive: zipfile.ZipFile, part: str, path: str) -> list[dict[str, str]]:
    """The attributes of some elements, without their namespaces."""
    found = ElementTree.fromstring(archive.read(part)).iterfind(path)
    return [{key.rpartition("}")[2]: value for key, value in one.attrib.items()} for one in found]


def _part(archive: zipfile.ZipFile, sheet: str) -> str:
    ids = {one["name"]: one["id"] for one in _elements(archive, "xl/workbook.xml", "{*}sheets/*")}
    targets = {one["Id"]: one["Target"] for one in _elements(archive, "xl/_rels/workbook.xml.rels", "*")}
    return "xl/" + targets[ids[sheet]].removeprefix("/xl/")


def _percentage_styles(archive: zipfile.ZipFile) -> list[str]:
    """A percent sign multiplies by 100, unless it is quoted or escaped."""
    if "xl/styles.xml" not in archive.namelist():
        return []
    formats = _BUILT_IN_PERCENTAGES | {
        one["numFmtId"]
        for one in _elements(archive, "xl/styles.xml", "{*}numFmts/*")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", one["formatCode"])
    }
    styles = _elements(archive, "xl/styles.xml", "{*}cellXfs/*")
    return [str(index) for index, style in enumerate(styles) if style.get("numFmtId") in formats]
