"""Turns columns of figures, under years, sexes or ages, into rows."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES, column_of, is_count, role_of
from popduck.inputs.readers.labels.ages import is_age, read_ages
from popduck.inputs.readers.labels.numbers import is_missing, is_number
from popduck.inputs.readers.labels.periods import is_period
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.layout.compound import parts_of, split_row
from popduck.inputs.readers.layout.header import Cells, Header
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Grid, Sheet, numbered, spellings
from popduck.inputs.readers.vocabulary import spaced

_SAMPLE = 500
_ASIDE = (None, "flag", "ignore", "unit")


def long_form(
    grid: Grid, body: pl.DataFrame, rows: pl.Series, outer: list[Field], header: Header, reading: Reading
) -> Sheet:
    """The body as a sheet. `outer` are fields that the body's own rows label."""
    places = numbered("row", rows)
    headings = [next(filter(None, reversed(cells)), "") for cells in zip(*header.rows, strict=True)]
    used = [index for index, column in enumerate(body) if column.count() or headings[index]]
    figures = [] if header.is_tidy else _figure_columns(body, headings, used, reading)
    stubs = list(outer)
    for index in sorted(set(used) - set(figures)):
        # Eurostat's workbooks put each figure's flag in an unnamed column beside it.
        is_flag = figures and figures[0] < index and not headings[index]
        is_spare = figures and not body[:, index].count() and role_of(headings[index], reading) == "value"
        if not is_spare and not (is_flag and body[:, index].str.len_chars().le(3).all()):
            stubs.append(Field(headings[index], body[:, index], number=index + grid.first_column + 1))
    if header.is_tidy:
        return Sheet(stubs, places, [], grid.name, grid.separator)
    if not figures:
        raise UnreadableError("has no column of figures.", f"row {grid.rows[header.end - 1]}")

    across = _spanned([[_unless_yearly(row[index], reading) for index in figures] for row in header.rows])
    across[:-1] = [[None if _introduces_ages(cell, reading) else cell for cell in row] for row in across[:-1]]
    last = figures[-1] + grid.first_column + 1
    if len(figures) == 1:
        labels = [row[0] for row in across if row[0]]
        # INE's long files end in a column called Total, and leave the territory out if it is Spain.
        is_national = labels == ["Total"] and grid.separator is not None and len(stubs) > 1
        fields = [*stubs, Field("value", body[:, figures[0]], "value", last)]
        sheet = Sheet(fields, places, [], grid.name, grid.separator, is_national)
        for label in labels:
            if not reading.vocabulary.is_total(label) and not reading.vocabulary.means(
                "columns", label, "value"
            ):
                for part in filter(None, parts_of(label, reading)):
                    sheet = sheet.plus("", part, "across")
                sheet.titles.append(spellings(label)[0])
        return sheet

    row, position = np.divmod(np.arange(body.height * len(figures)), len(figures))
    values = pl.concat(body[:, index] for index in figures).gather(position * body.height + row)
    fields = [replace(stub, values=stub.values.gather(row)) for stub in stubs]
    for one in (part for labels in across if any(labels) for part in split_row(labels, reading)):
        fields.append(replace(one, values=one.values.gather(position)))
    columns = pl.Series([f", column {index + grid.first_column + 1}" for index in figures])
    places = places.gather(row) + columns.gather(position)
    return Sheet([*fields, Field("value", values, "value", last)], places, [], grid.name, grid.separator)


def _unless_yearly(heading: str | None, reading: Reading) -> str | None:
    """`Annual` alone in a cell is the end of the heading before it."""
    return None if reading.vocabulary.means("words", (heading or "").partition("(")[0], "yearly") else heading


def _introduces_ages(heading: str | None, reading: Reading) -> bool:
    """Whether a heading such as `of which aged ...` only says that those under it are ages."""
    if not heading or any(map(str.isdigit, heading)) or role_of(heading, reading) != "age":
        return False
    vocabulary = reading.vocabulary
    is_label = read_ages([heading], vocabulary) or vocabulary.opens_as_total(heading)
    return not (
        is_label or any(vocabulary.mentions(name, heading) for name in ("measures", "sexes", "units"))
    )


def _figure_columns(body: pl.DataFrame, headings: list[str], used: list[int], reading: Reading) -> list[int]:
    """The columns of figures. Numbers under an unknown heading may instead be codes or years."""
    samples = {index: [cell.strip() for cell in body[:, index].drop_nulls().head(_SAMPLE)] for index in used}
    figures: list[int] = []
    for index in used:
        is_dropped = any(Field(headings[index], body[:, index]).is_called(n) for n in reading.options.drop)
        if not is_dropped and _holds_figures(samples[index], headings[index], bool(figures), reading):
            figures.append(index)
    # Labelled SDMX has an empty column for the label of each figure.
    figures = [i for i in figures if samples[i] or role_of(headings[i], reading, False) != "value"] or figures
    is_named = {index: is_count(headings[index], samples[index], reading) for index in figures}
    sure = [index for index in figures if is_named[index] or _is_label(headings[index], reading)]
    labelled = [i for i in used if i not in figures and role_of(headings[i], reading) not in _ASIDE]
    asides = [i for i in sure if reading.vocabulary.mentions("measures", headings[i]) == ["other"]]
    sure = [i for i in sure if i not in asides or i > max(labelled, default=-1)] or sure

    def is_key(index: int) -> bool:
        are_years = samples[index] and all(is_period(cell, reading.vocabulary) for cell in samples[index])
        is_among_labels = index < max(labelled, default=0) < min(sure)
        return bool(any(is_named.values()) or is_among_labels or (are_years and index < min(sure)))

    return [index for index in figures if not sure or index in sure or not is_key(index)]


def _holds_figures(sample: list[str], heading: str, follows_figures: bool, reading: Reading) -> bool:
    if is_count(heading, sample, reading):
        return True
    role = role_of(heading, reading, loosely=False)
    is_variable = " " not in heading and reading.vocabulary.meaning("columns", heading)  # as is AGED100
    if role not in (None, "value") and (is_variable or not is_age(heading, reading.vocabulary)):
        return column_of(heading, reading) in [figure.name for figure in reading.table.figures]
    numeric = sum(is_number(cell) or is_missing(cell, reading.vocabulary) for cell in sample)
    are_codes = sample and all(re.fullmatch(r"0\d+", cell) for cell in sample[:2])
    if not heading or (are_codes and not _is_label(heading, reading)):
        return False  # codes have zeros in front, and figures do not
    if role_of(heading, reading) and role != "value" and not _is_label(heading, reading):
        return follows_figures and 2 * numeric > len(sample)
    return 2 * numeric > len(sample) or (not sample and _is_label(heading, reading))


def _is_label(heading: str, reading: Reading) -> bool:
    """Whether a heading is a sex, an age, a period or a measure, as opposed to the name of one."""
    vocabulary, parts = reading.vocabulary, parts_of(heading, reading)
    return bool(
        sex_of(heading, vocabulary)
        or read_ages([heading], vocabulary)
        or vocabulary.meaning("subgroups", heading)
        or (any(parts[1:]) and not (parts.rest and role_of(parts.rest, reading) in PLACE_ROLES))
        or (vocabulary.mentions("measures", spaced(heading)) and not vocabulary.meaning("columns", heading))
    )


def _spanned(rows: list[Cells]) -> list[Cells]:
    """A heading stands for the empty cells to its right, as far as the heading above it reaches."""
    filled: list[Cells] = []
    for row in rows:
        above = filled[-1] if filled else []
        starts = {at for at in range(1, len(above)) if above[at] != above[at - 1]}
        is_within, own = len(starts) < sum(map(bool, row)), list(row)
        for at in range(1, len(own)):
            if not own[at] and not (is_within and at in starts):
                own[at] = own[at - 1]
        filled.append(own)
    return filled
