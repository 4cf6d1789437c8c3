"""Brings to an ordinary grid the text layouts of Eurostat (TSV and SDMX-CSV), GENESIS and the UN."""

import re
from dataclasses import replace

import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.sheet import CODED, Grid, coded

_LEADING = ("STRUCTURE_NAME", "ACTION", "SERIES_KEY", "OBS_KEY")
_CATEGORY = re.compile(r"\d+_(?:Auspraegung_Label|variable_attribute_label)")
_ABOUT = re.compile(r"(?i)\d+_\w+|(?:statisti\w+|zeit|time)_(?:code|label)|\w+_q|value_variable_code")
_HEADINGS = {"value_unit": "unit", "value_variable_label": "measure"}
_FIGURE = re.compile(r"(Pop|Death)(Male|Female|Total)|Births|ASFR|mx|qx")
_PLACES = {"LocID": "code", "ISO3_code": "iso3", "ISO2_code": "iso code", "Location": "name"}
_KEYS = _PLACES | {"Variant": "variant", "Time": "year", "Sex": "sex", "AgeGrp": "age"}
_UNITS = {"Pop": "(thousands)", "Death": "(thousands)", "Births": "(thousands)", "ASFR": "(per 1000)"}


def unfolded(grid: Grid) -> Grid:
    """The grid with one column for each dimension, if it is in such a layout; otherwise as it is."""
    header = [(cell or "").strip() for cell in grid.cells.row(0)]
    if grid.separator == "\t" and re.fullmatch(r"\w+(,\w+)*\\\w+", header[0]):
        return replace(_tsv(grid, header[0]), decimal=".")
    if header[0].startswith(("DATAFLOW", "STRUCTURE")) and any(h.startswith("OBS_VALUE") for h in header):
        # With another separator the file is localised, and may have decimal commas.
        return replace(_sdmx(grid, header), decimal="." if grid.separator == "," else None)
    return _genesis(grid, header) or _prospects(grid, header) or grid


def _tsv(grid: Grid, corner: str) -> Grid:
    """The first column packs several dimensions, and after its backslash comes the one across the top."""
    count = corner.count(",") + 1
    packed = pl.col("c0").str.replace(r"\\\w+\s*$", "").str.split(",")
    keys = [packed.list.get(index, null_on_oob=True).alias(f"k{index}") for index in range(count)]
    widths = None if grid.widths is None else grid.widths + (count - 1)
    return replace(grid, cells=grid.cells.select(*keys, pl.exclude("c0")), widths=widths)


def _sdmx(grid: Grid, header: list[str]) -> Grid:
    """Labels come in a column after each code, or in the same cell after a colon. Both are joined to it."""
    names, cells = grid.cells.columns, grid.cells
    is_body = pl.int_range(pl.len()) > 0
    if "ACTION" in header and (is_deleted := cells[names[header.index("ACTION")]] == "D").any():
        place = f"row {grid.rows.filter(is_deleted)[0]}"
        raise UnreadableError("deletes a figure, so it is an update. Download the whole table.", place)
    first = 1 + max(header.index(name) for name in (header[0], *_LEADING) if name in header)
    labelled = range(first, len(header) - 1, 2) if "STRUCTURE_NAME" in header else ()
    for index in labelled:
        code, label = pl.col(names[index]), pl.col(names[index + 1])
        is_labelled = is_body & (label != code) & (header[index] != "OBS_VALUE")
        both = pl.when(is_labelled).then(code + CODED + label).otherwise(code)
        cells = cells.with_columns(both.alias(names[index]), pl.lit(None, pl.String).alias(names[index + 1]))
    joined = coded("${1}", "${2}")
    body = pl.all().str.replace(r"^([A-Za-z0-9_-]+): ?(\D.*|\d.*[a-z].*)$", joined)
    headings = pl.all().str.replace(":.*", "")
    return replace(grid, cells=cells.select(pl.when(is_body).then(body).otherwise(headings)))


def _genesis(grid: Grid, header: list[str]) -> Grid | None:
    """Germany's offices. A flat file gets a column for each variable, and a dash is an exact zero."""
    is_flat = any(map(_CATEGORY.fullmatch, header)) and grid.cells.height > 1
    if not is_flat and not re.match(r"(GENESIS-)?Tabelle: \d{5}", header[0]):
        return None
    cells = grid.cells.select(pl.all().replace("-", "0"))
    if not is_flat:
        return replace(grid, cells=cells)
    columns = []
    for index, (heading, column) in enumerate(zip(header, cells, strict=True)):
        if _CATEGORY.fullmatch(heading):  # it follows the variable's label and the category's code
            name = cells[1, index - 2]
            column = (cells[:, index - 1] + CODED + column.str.strip_chars()).fill_null(column)
        elif _ABOUT.fullmatch(heading):
            name, column = None, column.clear(len(column))
        else:
            name = _HEADINGS.get(heading) or re.sub(r"^\w+?__(.*)__(.*)", r"\1 (\2)", heading)
        columns.append(column.scatter(0, name).alias(f"c{index}"))
    return replace(grid, cells=pl.DataFrame(columns))


def _prospects(grid: Grid, header: list[str]) -> Grid | None:
    """The UN's World Population Prospects, which count in thousands and do not say so."""
    if not {"LocID", "VarID", "Time"} <= set(header) or not {"AgeGrp", "PopTotal"} & set(header):
        return None
    columns, units = [], set()
    for heading, column in zip(header, grid.cells, strict=True):
        if figure := _FIGURE.fullmatch(heading):
            units.add(_UNITS.get(figure[1] or heading, ""))
            columns.append(column)
        elif heading in _KEYS:
            columns.append(column.clone().scatter(0, _KEYS[heading]))
        else:
            columns.append(column.clear(len(column)))
    return replace(grid, cells=pl.DataFrame(columns), titles=sorted(units - {""}), decimal=".")
