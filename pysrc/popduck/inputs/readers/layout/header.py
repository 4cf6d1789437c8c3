"""Tells a grid's titles from its headings, and its headings from its data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import PLACE_ROLES, column_of, figure_of, role_of
from popduck.inputs.readers.labels.ages import is_age, read_ages
from popduck.inputs.readers.labels.numbers import is_missing, is_number
from popduck.inputs.readers.labels.periods import is_period
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.labels.territories import split_label
from popduck.inputs.readers.reading import Reading

Cells = list[str | None]

_SEARCHED = 200
_CONSTANT_ROLES = ("sex", "age", "period", "territory", "unit", "measure", "group")


@dataclass(frozen=True)
class Header:
    """`rows` are the rows of headings, and `end` is the index of the first row after them.

    `constants` are lines above such as `Sex, Males`, each as heading, label and role. In a header that
    `is_tidy`, the one row names a column for each figure.
    """

    rows: list[Cells]
    end: int
    titles: list[str]
    constants: list[tuple[str, str, str]]
    is_tidy: bool


def find_header(cells: pl.DataFrame, reading: Reading) -> Header:
    """The header of a grid whose blank cells are null."""
    head: list[Cells] = [[cell and _unbroken(cell) for cell in row] for row in cells.head(_SEARCHED).rows()]
    tidy = _tidy_row(head, reading)
    first, last = _rows_over_figures(head, reading) if tidy is None else (tidy, tidy + 1)
    # The label of the first block of rows looks like one more row of headings.
    has_blocks = any(is_block_label(row, reading) for row in _below(cells, last))
    last -= has_blocks and last - first > 1 and is_block_label(head[last - 1], reading)
    is_units = last < len(head) and _is_units_row(head[last]) and not has_blocks
    end = last + (bool(reading.table.figures) and is_units)
    above = [filled for row in head[:first] if (filled := _filled(row))]
    constants = [
        (row[0], row[1], role)
        for row in above
        if len(row) == 2 and (role := role_of(row[0], reading, loosely=False)) in _CONSTANT_ROLES
    ]
    return Header(head[first:last], end, [", ".join(row) for row in above], constants, tidy is not None)


def _unbroken(cell: str) -> str:
    """A heading without the hyphens that break its words over lines."""
    return re.sub(r"(?<=[^\W\d])-\r?\n(?=[a-zäöü])", "", cell.strip())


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
        scores = [
            sum(role_of(cell, reading, False) is not None for cell in _filled(row)) for row in head[:50]
        ]
        if max(scores) == 0:
            names = some((column.name for column in reading.table.columns), 10)
            raise UnreadableError(f"has no row of headings. The columns of {reading.table.name} are {names}.")
        return scores.index(max(scores))
    for index, row in enumerate(head[:50]):
        filled = _filled(row)
        if _heads_values(row, head[index + 1 : index + 2], reading):
            return None  # a figure's name further down is a label in a column of measures
        names_figure = any(figure_of(cell, reading) for cell in filled)
        if names_figure and any(not figure_of(c, reading) and role_of(c, reading, False) for c in filled):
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
    return any(is_number(cell) or is_missing(cell, reading.vocabulary) for cell in _filled(row[1:]))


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
    is_run = len(firsts) == len(set(numbers)) > 2 and firsts == list(
        range(firsts[0], firsts[0] + len(firsts))
    )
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
    while len(wide) > 1 and _is_data(
        head[wide[-1]], [head[at] for at in wide[:-1][:10]], head[index], reading
    ):
        wide.pop()
    end = wide[-1] + 1
    first = end - 1
    while first and is_wide(head[first - 1]) and not _is_title(head[first - 1], head[first], reading):
        first -= 1
    # The name of the first column may stand on a row of its own.
    is_corner = end < index and not is_wide(head[end]) and role_of(head[end][0] or "", reading, loosely=False)
    return first, end + bool(is_corner)


def _row_over_first_column(head: list[Cells], reading: Reading) -> tuple[int, int]:
    """The row of headings of a table whose only figures come before its labels."""
    for index, (row, below) in enumerate(pairwise(head)):
        is_value = (
            reading.vocabulary.is_total(row[0] or "") or role_of(row[0] or "", reading, False) == "value"
        )
        if (
            is_value
            and is_number(below[0] or "")
            and any(role_of(c, reading, False) for c in _filled(row[1:]))
        ):
            return index, index + 1
    raise UnreadableError(_no_table(head, reading))


def _is_data(row: Cells, above: list[Cells], model: Cells, reading: Reading) -> bool:
    """Whether a row with no figures is data all the same: its labels are like those of the first with any."""
    roles = [a != b and role_of(a or "", reading, loosely=False) for a, b in zip(row, model, strict=True)]
    if (
        not row[0]
        or (roles[0] and not is_age(row[0], reading.vocabulary))
        or len(set(filter(None, roles))) > 1
    ):
        return False
    for at, (cell, other) in enumerate(zip(row, model, strict=True)):
        is_label = any(role_of(top[at] or "", reading, False) not in (None, "value") for top in above)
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


def _is_title(row: Cells, below: Cells, reading: Reading) -> bool:
    """A title that its commas have split, or a line such as `Sex, Males`."""
    filled = _filled(row)
    if not row[0] or (len(filled) > 2 and all(is_period(cell, reading.vocabulary) for cell in filled[1:])):
        return False
    return not role_of(row[0], reading, loosely=False) or (len(filled) == 2 and below[0] is not None)


def _no_table(head: list[Cells], reading: Reading) -> str:
    wanted = " or ".join(figure.name for figure in reading.table.figures)
    if any(column_of(cell, reading) for row in head for cell in _filled(row)):
        return (
            f"has no column of {wanted}. Name one with {option('columns', 'HEADING=' + wanted.split()[0])}."
        )
    return f"has no table of {wanted}: no row of headings with figures under it was found."
