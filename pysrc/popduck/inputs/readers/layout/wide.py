"""Turns columns of figures, under years, sexes or ages, into rows."""

import re

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import column_of, role_of
from popduck.inputs.readers.labels.ages import is_age
from popduck.inputs.readers.labels.numbers import is_missing, is_number
from popduck.inputs.readers.labels.periods import is_period
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.layout.header import Cells, Header
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Grid, Sheet, numbered

_SAMPLE = 500


def long_form(
    grid: Grid, body: pl.DataFrame, rows: pl.Series, outer: list[Field], header: Header, reading: Reading
) -> Sheet:
    """The body as a sheet. `outer` are fields that the body's own rows label."""
    places = numbered("row", rows)
    headings = [[row[index] for row in header.rows] for index in range(body.width)]
    stubs = list(outer)
    figures: list[int] = []
    for index, column in enumerate(body):
        if not column.count() and not any(headings[index]):
            continue
        if header.is_tidy or not _holds_figures(column, headings[index], bool(figures), reading):
            heading = next(filter(None, reversed(headings[index])), "")
            # Eurostat's workbooks put each figure's flag in an unnamed column beside it.
            is_flag = figures and not heading and column.str.len_chars().le(3).all()
            if header.is_tidy or not is_flag:
                stubs.append(Field(heading, column))
        else:
            figures.append(index)
    if header.is_tidy:
        return Sheet(stubs, places, [], grid.name, grid.separator)
    if not figures:
        raise UnreadableError("has no column of figures.", f"row {grid.rows[header.end - 1]}")

    across = [_spanned([row[index] for index in figures]) for row in header.rows]
    if len(figures) == 1:
        labels = [row[0] for row in across if row[0]]
        # INE's long files end in a column called Total, and leave the territory out if it is Spain.
        is_national = labels == ["Total"] and grid.separator is not None and len(stubs) > 1
        fields = [*stubs, Field("value", body[:, figures[0]], "value")]
        sheet = Sheet(fields, places, [], grid.name, grid.separator, is_national)
        for label in labels:
            if not reading.vocabulary.is_total(label) and role_of(label, reading, False) != "value":
                for part in filter(None, _parts(label, reading) or [label]):
                    sheet = sheet.plus("", part, "across")
                sheet.titles.append(label)
        return sheet

    row, position = np.divmod(np.arange(body.height * len(figures)), len(figures))
    values = pl.concat(body[:, index] for index in figures).gather(position * body.height + row)
    fields = [Field(stub.heading, stub.values.gather(row)) for stub in stubs]
    for labels_across in (part for labels in across if any(labels) for part in _split(labels, reading)):
        fields.append(Field("", pl.Series(labels_across, dtype=pl.String).gather(position), "across"))
    columns = pl.Series([f", column {index + grid.first_column + 1}" for index in figures])
    places = places.gather(row) + columns.gather(position)
    return Sheet([*fields, Field("value", values, "value")], places, [], grid.name, grid.separator)


def _holds_figures(column: pl.Series, headings: Cells, follows_figures: bool, reading: Reading) -> bool:
    heading = next(filter(None, reversed(headings)), "")
    role = role_of(heading, reading, loosely=False)
    if role not in (None, "value") and not is_age(heading, reading.vocabulary):
        return column_of(heading, reading) in [figure.name for figure in reading.table.figures]
    sample = [cell.strip() for cell in column.drop_nulls().head(_SAMPLE)]
    numeric = sum(is_number(cell) or is_missing(cell, reading.vocabulary) for cell in sample)
    if not heading:
        return False
    if role_of(heading, reading) and role != "value" and not _is_label(heading, reading):
        return follows_figures and 2 * numeric > len(sample)
    return 2 * numeric > len(sample) or (not sample and _is_label(heading, reading))


def _is_label(heading: str, reading: Reading) -> bool:
    """Whether a heading is a sex, an age, a period or a measure, as opposed to the name of one."""
    vocabulary = reading.vocabulary
    return bool(
        sex_of(heading, vocabulary)
        or is_age(heading, vocabulary)
        or is_period(heading, vocabulary)
        or _parts(heading, reading)
        or (vocabulary.mentions("measures", heading) and not vocabulary.meaning("columns", heading))
    )


def _spanned(labels: Cells) -> Cells:
    """A heading stands for the empty cells to its right."""
    filled: Cells = pl.Series(labels, dtype=pl.String).forward_fill().to_list()
    return filled


def _split(labels: Cells, reading: Reading) -> list[Cells]:
    """One row of headings such as `Hombres 0-4` as a row of sexes and a row of ages."""
    parts = [_parts(label or "", reading) for label in labels]
    if None in parts or all(sum(map(bool, part or ())) < 2 for part in parts):
        return [labels]
    rows = [[part[index] if part else None for part in parts] for index in range(4)]
    return [row for row in rows if any(row)]


def _parts(label: str, reading: Reading) -> tuple[str | None, ...] | None:
    """The measure, sex, period and age in a heading, if it has nothing else."""
    vocabulary = reading.vocabulary
    if is_period(label, vocabulary) or is_age(label, vocabulary):
        return (None, None, label, None) if is_period(label, vocabulary) else (None, None, None, label)
    if sex_of(label, vocabulary):
        return None, None if vocabulary.is_total(label) else label, None, None
    measure = sex = period = None
    rest = []
    for word in re.findall(r"[^\W\d_]+|\d+|[+<>-]", label):
        if not sex and (sex_of(word, vocabulary) in ("male", "female") or word.lower() == "m"):
            sex = word
        elif not period and len(word) == 4 and is_period(word, vocabulary):
            period = word
        elif not measure and vocabulary.meaning("measures", word):
            measure = word
        elif not vocabulary.is_total(word):
            rest.append(word)
    age = " ".join(rest).strip("- ") or None
    if measure and age and re.fullmatch(r"\d\d", age) and not sex:
        return None  # POB17 is a year, not an age
    if (age and not is_age(age, vocabulary)) or not (measure or sex or period or age):
        return None
    return measure, sex, period, age
