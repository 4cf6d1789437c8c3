"""The CSV files of GENESIS, the database of Germany's statistical offices, brought to an ordinary grid."""

import re
from dataclasses import replace

import polars as pl

from popduck.inputs.readers.sheet import CODED, Grid

_CATEGORY = re.compile(r"\d+_(?:Auspraegung_Label|variable_attribute_label)")
_ABOUT = re.compile(r"(?i)\d+_\w+|(?:statisti\w+|zeit|time)_(?:code|label)|\w+_q|value_variable_code")
_HEADINGS = {"value_unit": "unit", "value_variable_label": "measure"}


def unfolded(grid: Grid) -> Grid:
    """The grid with a column for each variable, if it is a flat file. In GENESIS a dash is an exact zero."""
    header = [(cell or "").strip() for cell in grid.cells.row(0)]
    is_flat = any(map(_CATEGORY.fullmatch, header)) and grid.cells.height > 1
    if not is_flat and not re.match(r"(GENESIS-)?Tabelle: \d{5}", header[0]):
        return grid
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
