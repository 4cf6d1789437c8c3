"""Eurostat's two text formats, brought to an ordinary grid."""

import re
from dataclasses import replace

import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.sheet import CODED, Grid, coded

_LEADING = ("STRUCTURE_NAME", "ACTION", "SERIES_KEY", "OBS_KEY")


def unfolded(grid: Grid) -> Grid:
    """The grid with one column for each dimension, if it is Eurostat TSV or SDMX-CSV; otherwise as it is."""
    header = [(cell or "").strip() for cell in grid.cells.row(0)]
    if grid.separator == "\t" and re.fullmatch(r"\w+(,\w+)*\\\w+", header[0]):
        return replace(_tsv(grid, header[0]), decimal=".")
    if header[0].startswith(("DATAFLOW", "STRUCTURE")) and any(h.startswith("OBS_VALUE") for h in header):
        # With another separator the file is localised, and may have decimal commas.
        return replace(_sdmx(grid, header), decimal="." if grid.separator == "," else None)
    return grid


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
        is_figure = header[index] == "OBS_VALUE"
        cells = cells.with_columns(
            pl.when(is_body & (label != code) & (not is_figure))
            .then(code + CODED + label)
            .otherwise(code)
            .alias(names[index]),
            pl.lit(None, pl.String).alias(names[index + 1]),
        )
    joined = coded("${1}", "${2}")
    body = pl.all().str.replace(r"^([A-Za-z0-9_-]+): ?(\D.*|\d.*[a-z].*)$", joined)
    return replace(
        grid, cells=cells.select(pl.when(is_body).then(body).otherwise(pl.all().str.replace(":.*", "")))
    )
