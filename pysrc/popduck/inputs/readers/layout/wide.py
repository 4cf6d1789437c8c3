"""Turns columns of figures, under years, sexes or ages, into rows."""

import re
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import OtherTableError
from popduck.inputs.readers.headings import PLACE_ROLES, declared, figure_of, is_count, role_called, role_of
from popduck.inputs.readers.labels.ages import is_age, read_ages
from popduck.inputs.readers.labels.numbers import is_figure
from popduck.inputs.readers.labels.periods import is_period
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.layout.compound import parts_of, split_row
from popduck.inputs.readers.layout.header import Cells, Header
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Grid, Sheet, label_of, numbered
from popduck.inputs.readers.vocabulary import spaced

_SAMPLE = 500
_ASIDE = (None, "flag", "ignore", "unit")


def long_form(body: Grid, outer: list[Field], header: Header, reading: Reading) -> Sheet:
    """The body as a sheet. `outer` are fields that the body's own rows label."""
    named = enumerate(zip(header.names, body.cells, strict=True), start=body.first_column + 1)
    columns = [Field(name, cells, number=n) for n, (name, cells) in named if cells.count() or label_of(name)]
    figures = [] if header.is_tidy else _figure_columns(columns, reading)
    stubs = [one for one in columns if one not in figures and not _is_spare(one, figures, reading)]
    stubs = [*outer, *(replace(one, heading=label_of(one.heading)) for one in stubs)]
    sheet = Sheet(stubs, numbered("row", body.rows), [], body.name, body.separator)
    if header.is_tidy:
        return sheet
    if not figures:
        raise OtherTableError("has no column of figures.", columns='"#NUMBER=figures"')
    runs = [[*run] for _, run in groupby(enumerate(figures), lambda pair: pair[1].number - pair[0])]
    reading.pin(columns={f"#{run[0][1].number}-#{run[-1][1].number}": "figures" for run in runs})

    indexes = [one.number - body.first_column - 1 for one in figures]
    across = _across(figures, [[row[index] for index in indexes] for row in header.rows], reading)
    if len(figures) == 1:
        return _with_one_figure(sheet, figures[0], [row[0] for row in across if row[0]], reading)
    row, position = np.divmod(np.arange(len(body.rows) * len(figures)), len(figures))
    values = pl.concat(one.values for one in figures).gather(position * len(body.rows) + row)
    fields = [replace(stub, values=stub.values.gather(row)) for stub in stubs]
    for one in (part for labels in across if any(labels) for part in split_row(labels, reading)):
        fields.append(replace(one, values=one.values.gather(position)))
    places = sheet.places.gather(row) + pl.Series(f", column {f.number}" for f in figures).gather(position)
    fields.append(Field("value", values, "value", figures[-1].number))
    return replace(sheet, fields=fields, places=places)


def _is_spare(one: Field, figures: list[Field], reading: Reading) -> bool:
    """Eurostat's workbooks have an unnamed column for each figure's flag, and SDMX an empty one."""
    if figures and not one.heading:
        return figures[0].number < one.number and one.values.str.len_chars().le(3).all()
    return bool(figures) and not one.values.count() and role_of(one.heading, reading) == "value"


def _across(figures: list[Field], rows: list[Cells], reading: Reading) -> list[Cells]:
    """Each row of headings, with a label over each column of figures."""
    is_yearly = partial(reading.vocabulary.means, "words", meaning="yearly")  # it ends the heading before
    rows = _spanned([[None if is_yearly((c or "").partition("(")[0]) else c for c in row] for row in rows])
    rows[:-1] = [[None if _introduces_ages(cell, reading) else cell for cell in row] for row in rows[:-1]]
    for position, meaning in enumerate(declared(one.heading, reading) for one in figures):
        if meaning and not role_called(meaning, reading):  # such as `male 0-4`, in place of its headings
            for row in rows:
                row[position] = meaning if row is rows[-1] else None
    return rows


def _with_one_figure(sheet: Sheet, figure: Field, labels: list[str], reading: Reading) -> Sheet:
    """What the headings over a table's only figures say holds for every row."""
    vocabulary = reading.vocabulary
    heading = labels[0] if len(labels) == 1 and vocabulary.is_total(labels[0]) else "value"
    titles = [n for n in labels if not vocabulary.is_total(n) and not vocabulary.means("columns", n, "value")]
    figure = replace(figure, heading=heading, role="value")
    sheet = replace(sheet, fields=[*sheet.fields, figure], titles=titles)
    for part in (part for title in titles for part in parts_of(title, reading) if part):
        sheet = sheet.plus("", part, "across")
    return sheet


def _introduces_ages(heading: str | None, reading: Reading) -> bool:
    """Whether a heading such as `of which aged ...` only says that those under it are ages."""
    if not heading or any(map(str.isdigit, heading)) or role_of(heading, reading) != "age":
        return False
    vocabulary = reading.vocabulary
    says_more = any(vocabulary.mentions(name, heading) for name in ("measures", "sexes", "units"))
    return not (says_more or read_ages([heading], vocabulary) or vocabulary.opens_as_total(heading))


def _figure_columns(columns: list[Field], reading: Reading) -> list[Field]:
    """The columns of figures. Numbers under an unknown heading may instead be codes or years."""
    samples = {one: [cell.strip() for cell in one.values.drop_nulls().head(_SAMPLE)] for one in columns}
    figures: list[Field] = []
    for one in (one for one in columns if not one.is_called(*reading.options.drop)):
        figures += [one] * _holds_figures(samples[one], one.heading, bool(figures), reading)
    figures = [f for f in figures if samples[f] or role_of(f.heading, reading, False) != "value"] or figures
    named = {f for f in figures if declared(f.heading, reading) or is_count(f.heading, samples[f], reading)}
    sure = [one for one in figures if one in named or is_label(one.heading, reading)]
    labelled = (f.number for f in columns if f not in figures and role_of(f.heading, reading) not in _ASIDE)
    last = max(labelled, default=0)
    asides = {one for one in sure if reading.vocabulary.mentions("measures", one.heading) == ["other"]}
    sure = [one for one in sure if one not in asides or one.number > last] or sure

    def is_key(one: Field) -> bool:
        are_years = samples[one] and all(is_period(cell, reading.vocabulary) for cell in samples[one])
        first = sure[0].number
        return bool(named or one.number < last < first or (are_years and one.number < first))

    return [one for one in figures if not sure or one in sure or not is_key(one)]


def _holds_figures(sample: list[str], heading: str, follows_figures: bool, reading: Reading) -> bool:
    if stated := declared(heading, reading):
        return role_called(stated, reading) in (None, "value")
    if is_count(heading, sample, reading):
        return True
    role = role_of(heading, reading, loosely=False)
    is_variable = " " not in heading and reading.vocabulary.meaning("columns", heading)  # as is AGED100
    if role not in (None, "value") and (is_variable or not is_age(heading, reading.vocabulary)):
        return figure_of(heading, reading) is not None
    numeric = sum(is_figure(cell, reading.vocabulary) for cell in sample)
    are_codes = sample and all(re.fullmatch(r"0\d+", cell) for cell in sample[:2])
    if not heading or (are_codes and not is_label(heading, reading)):
        return False  # codes have zeros in front, and figures do not
    if role_of(heading, reading) and role != "value" and not is_label(heading, reading):
        return follows_figures and 2 * numeric > len(sample)
    return 2 * numeric > len(sample) or (not sample and is_label(heading, reading))


def is_label(heading: str, reading: Reading) -> bool:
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
