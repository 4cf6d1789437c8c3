"""The CSV files of the UN's World Population Prospects, which count in thousands and do not say so."""

import re
from dataclasses import replace

import polars as pl

from popduck.inputs.readers.sheet import Grid

_FIGURE = re.compile(r"(Pop|Death)(Male|Female|Total)|Births|ASFR|mx|qx")
_KEYS = {
    "LocID": "code",
    "ISO3_code": "iso3",
    "ISO2_code": "iso code",
    "Location": "name",
    "Variant": "variant",
    "Time": "year",
    "Sex": "sex",
    "AgeGrp": "age",
}
_UNITS = {"Pop": "(thousands)", "Death": "(thousands)", "Births": "(thousands)", "ASFR": "(per 1000)"}


def unfolded(grid: Grid) -> Grid:
    """The grid with only its keys and its figures, each with its unit, if it is such a file by age or sex."""
    header = [(cell or "").strip() for cell in grid.cells.row(0)]
    if not {"LocID", "VarID", "Time"} <= set(header) or not {"AgeGrp", "PopTotal"} & set(header):
        return grid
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
