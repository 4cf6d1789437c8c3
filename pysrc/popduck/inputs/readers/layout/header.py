"""Tells a grid's titles from its headings, and its headings from its data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.findings import OtherTableError, UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES, declared, figure_of, role_of, with_number
from popduck.inputs.readers.labels.ages import is_age, read_ages
from popduck.inputs.readers.labels.numbers import is_figure, is_number
from popduck.inputs.readers.labels.periods import is_period
from popduck.inputs.readers.labels.scales import scales_in
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.labels.territories import split_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Grid
from popduck.study.files import row_range

Cells = list[str | None]

_SEARCHED = 200
_CONSTANT_ROLES = ("sex", "age", "period", "territory", "unit", "measure", "group")


@dataclass(frozen=True)
class Header:
    """`rows` are the rows of headings, `names` has each column's own, and `data` indexes the rows below.

    `constants` are lines above such as `Sex, Males`, each as heading, label and role. In a header that
    `is_tidy`, the one row names a column for each figure.
    """

    rows: list[Cells]
    names: list[str]
    data: slice
    titles: list[str]
    constants: list[tuple[str, str, str]]
    is_tidy: bool


def find_header(grid: Grid, reading: Reading) -> Header:
    """The header of a grid whose blank cells are null: where the options say, or else above the figures."""
    stated, data = _indexes(reading.options.heading_rows, grid), _indexes(reading.options.data_rows, grid)
    searched = grid.cells.head(stated.stop or stated.start + 1 if stated else _SEARCHED)
    head: list[Cells] = [[cell and _unbroken(cell) for cell in row] for row in searched.rows()]
    if stated:
        top, first, last, end = 0, stated.start, len(head), len(head)
        is_tidy = last - first == 1 and _names_figure(head[first], reading)
        for at in range(first):  # the titles start below any earlier table
            top = at + 1 if len(_filled(head[at])) > 2 and _has_figures(head[at], reading) else top
    else:
        tidy = _tidy_row(head, reading)
        first, last = _rows_over_figures(head, reading) if tidy is None else (tidy, tidy + 1)
        # The label of the first block of rows looks like one more row of headings.
        has_blocks = any(is_block_label(row, reading) for row in _below(grid.cells, last))
        last -= has_blocks and last - first > 1 and is_block_label(head[last - 1], reading)
        is_units = last < len(head) and _is_units_row(head[last]) and not has_blocks
        top, end, is_tidy = 0, last + (bool(reading.table.figures) and is_units), tidy is not None
    data, rows = data or slice(end, None), [row for row in head[first:last] if any(row)]
    rows, scales = _scales_apart(rows, head[last:end], reading)
    if not rows or data.start < last:
        raise UnreadableError("has no headings above its data.", heading_rows="ROWS")
    if grid.rows[first]:  # records of JSON have their headings in no row
        reading.pin(heading_rows=f"{grid.rows[first]}-{grid.rows[last - 1]}")
        reading.pin(data_rows=f"{grid.rows[data.start - 1] + 1}-{'' if grid.is_last else grid.rows[-1]}")

    columns = enumerate(zip(*rows, strict=True), start=grid.first_column + 1)
    names = [with_number(_name(cells, reading), number, reading) for number, cells in columns]
    meanings = {declared(name, reading) for name in names}
    is_tidy = "figures" not in meanings and (is_tidy or not meanings.isdisjoint(reading.table.figure_names))
    above = [filled for row in head[top:first] if (filled := _filled(row))]
    pairs = [(row[0], row[1], role_of(row[0], reading, False) or "") for row in above if len(row) == 2]
    constants = [pair for pair in pairs if pair[2] in _CONSTANT_ROLES]
    return Header(rows, names, data, [*(", ".join(row) for row in above), *scales], constants, is_tidy)


def _indexes(rows: str | None, grid: Grid) -> slice | None:
    """Where in the grid the rows with these numbers are."""
    if not rows:
        return None
    first, last = row_range(rows)
    if first > grid.rows[-1]:
        raise UnreadableError(f"has no row {first}. Its last is {grid.rows[-1]}.")
    return slice((grid.rows < first).sum(), last and (grid.rows <= last).sum())


def _scales_apart(rows: list[Cells], below: list[Cells], reading: Reading) -> tuple[list[Cells], list[str]]:
    """The headings without a row that only gives a scale, and the scales that hold for the whole table.

    One over or under years, sexes or ages is for them all, wherever it stands. So is one `below` the figures'
    heading, in a row of units.
    """
    alone = [row for row in rows if _is_scale_row(row, reading)]
    others = [row for row in rows if row not in alone]
    lowest = others[-1] if others else []
    if not any(_spans(row, reading) or is_period(_filled(row)[-1], reading.vocabulary) for row in others):
        alone, others = [], rows
    under = (pair for row in below for pair in zip(row, lowest, strict=False))
    units = [cell for cell, heading in under if cell and figure_of(heading or "", reading)]
    return others, [*(_filled(row)[0] for row in alone), *units]


def _is_scale_row(row: Cells, reading: Reading) -> bool:
    texts, vocabulary = {*_filled(row)}, reading.vocabulary
    if len(texts) != 1 or row[0]:
        return False
    says_more = any({*vocabulary.mentions(name, min(texts))} - {"total"} for name in ("sexes", "subgroups"))
    return bool(scales_in(min(texts), vocabulary)) and not says_more


def _name(cells: Sequence[str | None], reading: Reading) -> str:
    """A column's lowest heading, unless that is only a symbol or a unit such as `x` or `no.`."""
    filled = [cell for cell in cells if cell] or [""]
    is_aside = reading.vocabulary.means("words", filled[-1], "symbol")
    return filled[-2] if is_aside and len(filled) > 1 else filled[-1]


def _names_figure(row: Cells, reading: Reading) -> bool:
    """Whether a row names a figure of the table, and some other column. A list needs no figure."""
    are_figures = {bool(figure_of(cell, reading)) for cell in _filled(row) if role_of(cell, reading, False)}
    return len(are_figures) == 2 or not reading.table.figures


def _unbroken(cell: str) -> str:
    """A heading without the hyphens that break its words over lines, and with `(000)` as no number."""
    cell = re.sub(r"^\(['’]?(000+)s?\)$|^['’](000)s?$", r"(x 1\1\2)", cell.strip())
    return re.sub(r"(?<=[^\W\d])-\r?\n(?=[a-zäöü])", "", cell)


def _filled(row: Cells) -> list[str]:
    return [cell for cell in row if cell]


def is_block_label(row: Sequence[str | None], reading: Reading) -> bool:
    """Whether a row has only a sex, a unit or a measure, set over the figures and not beside them."""
    filled, vocabulary = [cell for cell in row if cell], reading.vocabulary
    if len(filled) != 1 or row[0] or len(filled[0]) < 3:
        return False
    is_known = vocabulary.meaning("units", filled[0]) or vocabulary.meaning("measures", filled[0])
    return bool(is_known or sex_of(filled[0], vocabulary) in ("male", "female", "total"))


def _below(cells: pl.DataFrame, row: int) -> list[tuple[str | None, ...]]:
    """The later rows that have one cell, without any empty margin."""
    cells = cells.select(column.name for column in cells if column.count())[row + 1 :]
    return cells.filter(pl.sum_horizontal(pl.all().is_not_null()) == 1).head(_SEARCHED).rows()


def _tidy_row(head: list[Cells], reading: Reading) -> int | None:
    """The row that names a figure of the table or, in a table that has none, most of its columns."""
    if not reading.table.figures:
        scores = [sum(bool(role_of(cell, reading, False)) for cell in _filled(row)) for row in head[:50]]
        if max(scores) == 0:
            names = some((column.name for column in reading.table.columns), 10)
            raise OtherTableError(f"has no row of headings. The columns of {reading.table.name} are {names}.")
        return scores.index(max(scores))
    for index, row in enumerate(head[:50]):
        if _heads_values(row, head[index + 1 : index + 2], reading):
            return None  # a figure's name further down is a label in a column of measures
        if _names_figure(row, reading):
            below = next((other for other in head[index + 1 :] if _filled(other)), [])
            # A figure's name may also span the sexes or years in the row below.
            spans = sum(cell is not None and above is None for cell, above in zip(below, row, strict=False))
            if not spans or (_has_figures(below, reading) and not _is_axis(below, reading)):
                return index
    return None


def _heads_values(row: Cells, below: list[Cells], reading: Reading) -> bool:
    roles = [role for cell in _filled(row) if (role := role_of(cell, reading, loosely=False))]
    is_plain = len(roles) > 2 and "value" in roles and not any(figure_of(c, reading) for c in _filled(row))
    return is_plain and any(_has_figures(other, reading) for other in below)


def _is_units_row(row: Cells) -> bool:
    """Words under some of the headings, such as `(persons)`, where the data would have numbers."""
    return bool(_filled(row)) and not row[0] and not any(map(is_number, _filled(row)))


def _has_figures(row: Cells, reading: Reading) -> bool:
    """Outside a table of balances, `(1)` numbers a column."""
    may_be_negative = any(figure.kind == "number" or figure.is_signed for figure in reading.table.figures)
    cells = (cell for cell in _filled(row[1:]) if may_be_negative or not re.match(r"\(|\d+-$", cell))
    return any(is_figure(cell, reading.vocabulary) for cell in cells)


def _is_axis(row: Cells, reading: Reading) -> bool:
    """Whether a row's numbers are years, or ages in order, under no label but a column's name."""
    filled = _filled(row)
    numbers = [cell for cell in filled if is_number(cell)]
    if row[0] and not role_of(row[0], reading) and not is_number(row[0]):
        return False
    if row[0] and is_number(row[0]) and len(numbers) < len(filled):
        return False
    ages = read_ages(numbers, reading.vocabulary)
    firsts = [ages[cell].first or 0 for cell in dict.fromkeys(numbers) if cell in ages]
    is_run = len(firsts) == len(set(numbers)) > 2 and all(b - a == 1 for a, b in pairwise(firsts))
    return is_run or all(is_period(cell, reading.vocabulary) for cell in numbers)


def _rows_over_figures(head: list[Cells], reading: Reading) -> tuple[int, int]:
    """The first row of headings and the row after the last, found by going up from the first figures."""

    def is_wide(row: Cells) -> bool:
        filled = _filled(row)
        return bool(_filled(row[1:])) and not (row[0] and reading.vocabulary.is_note(filled[0]))

    margin = min(next(i for i, cell in enumerate(row) if cell) for row in head if _filled(row))
    head = [row[margin:] for row in head]
    widths = sorted(len(_filled(row)) for row in head if is_wide(row) and _has_figures(row, reading))
    usual, has_headings = widths[len(widths) // 2] if widths else 0, False
    for index, row in enumerate(head):
        if not is_wide(row):
            has_headings &= any(_filled(other) for other in head[index : index + 2])
        elif has_headings and _has_figures(row, reading) and not _is_axis(row, reading):
            break
        else:
            has_headings |= 2 * len(_filled(row)) > usual or not row[0]
    else:
        return _row_over_first_column(head, reading)

    wide = [at for at in range(index) if is_wide(head[at])]
    while len(wide) > 1 and _is_data(head[wide[-1]], [head[at] for at in wide[:-1]], head[index], reading):
        wide.pop()
    first, end = wide[-1], wide[-1] + 1
    for at in reversed(wide[:-1]):
        is_next = at == first - 1 or (at == first - 2 and not any(head[at + 1]) and _spans(head[at], reading))
        if not is_next or _is_title(head[at], head[first], reading):
            break
        first = at
    # The name of the first column may stand on a row of its own.
    is_corner = end < index and not is_wide(head[end]) and role_of(head[end][0] or "", reading, loosely=False)
    return first, end + bool(is_corner)


def _row_over_first_column(head: list[Cells], reading: Reading) -> tuple[int, int]:
    """The row of headings of a table whose only figures come before its labels."""
    for index, ((first, *rest), below) in enumerate(pairwise(head)):
        is_value = reading.vocabulary.is_total(first or "") or role_of(first or "", reading, False) == "value"
        if is_value and is_number(below[0] or "") and any(role_of(c, reading, False) for c in _filled(rest)):
            return index, index + 1
    name, count = reading.table.figures[0].name, sum(_has_figures(row, reading) for row in head)
    error = OtherTableError if count < 20 else UnreadableError  # a page of notes has few numbers
    raise error(f"has no column of {name} under a heading.", columns=f"HEADING={name}", heading_rows="ROWS")


def _is_data(row: Cells, above: list[Cells], model: Cells, reading: Reading) -> bool:
    """Whether a row with no figures is data all the same: its labels are like those of the first with any."""
    roles = [a != b and role_of(a or "", reading, loosely=False) for a, b in zip(row, model, strict=True)]
    if not row[0] or (roles[0] and not is_age(row[0], reading.vocabulary)) or len({*filter(None, roles)}) > 1:
        return False
    for at, (cell, other) in enumerate(zip(row, model, strict=True)):
        is_label = any(role_of(top[at] or "", reading, False) not in (None, "value") for top in above[:10])
        if cell and other and (is_label or at == 0 or not is_number(other)):
            kinds = [(kind_of(text, reading) or "")[:4] for text in (cell, other)]  # codes of any length
            if cell == other or (kinds[0] and (is_label or kinds[0] == kinds[1])):
                return True
    is_named = any(role_of(top[0] or "", reading, loosely=False) in PLACE_ROLES for top in above)
    return is_named and sum(map(bool, row)) < sum(map(bool, model)) and not role_of(row[0] or "", reading)


def kind_of(label: str, reading: Reading) -> str | None:
    """Whether a label is a period, a sex, an age or a code of some length."""
    label = label.strip()
    if is_period(label, reading.vocabulary):
        return "period"
    if sex_of(label, reading.vocabulary) in ("male", "female"):
        return "sex"
    if is_age(label, reading.vocabulary) and not label.startswith("("):
        return "age"
    named = split_label(label)
    return f"code of {len(named.code)}" if len(named.code) > 1 and len(label) < 60 else None


def _spans(row: Cells, reading: Reading) -> bool:
    """Whether a row sets several periods, sexes or ages over the columns."""
    kinds = [kind_of(cell, reading) for cell in _filled(row[1:])[:50]]
    return sum(kind in ("period", "sex", "age") for kind in kinds) >= max(2, len(kinds) / 2)


def _is_title(row: Cells, below: Cells, reading: Reading) -> bool:
    """A title that its commas have split, or a line such as `Sex, Males`."""
    filled = _filled(row)
    if not row[0] or _spans(row, reading) or (len(filled) > 2 and not below[0] and role_of(row[0], reading)):
        return False
    is_constant = len(filled) == 2 and bool(below[0])
    return row[0] != below[0] and (is_constant or not role_of(row[0], reading, loosely=False))
