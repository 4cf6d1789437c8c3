"""Decides what each field of a sheet holds: by its heading, or else by its labels."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from popduck.errors import suggest
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES, column_of, role_of
from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.numbers import is_number
from popduck.inputs.readers.labels.periods import read_periods
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.labels.territories import spanish_region, split_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, shown, spellings
from popduck.inputs.readers.vocabulary import plain

_JUDGED = 300
_ROUTES = {"immigration": "destination", "emigration": "origin"}


def with_roles(sheet: Sheet, reading: Reading) -> Sheet:
    """The sheet with a role in every field, and only the rows that the file's options select."""
    _check_unreadable(sheet, reading)
    fields = [_relabelled(one, reading) for one in sheet.fields]
    fields = [replace(one, role=_role(one, reading)) for one in fields]
    named = [column for one in fields if (column := column_of(one.heading, reading))]
    if repeated := [name for name in named if named.count(name) > 1]:
        raise UnreadableError(f"has two columns called {repeated[0]!r}. Remove or rename one.")
    if not any(one.role in (*PLACE_ROLES, "origin") for one in fields):
        fields = [replace(one, role="territory") if _names_places(one, reading) else one for one in fields]
    return _selected(replace(sheet, fields=fields), reading)


def _check_unreadable(sheet: Sheet, reading: Reading) -> None:
    """A column of lists or the like is left out, unless its heading says that the table needs it."""
    dropped = {plain(heading) for heading in reading.options.drop}
    for heading in sheet.unreadable:
        if plain(heading) in dropped:
            continue
        fault = f"{heading!r} does not hold numbers, text or dates"
        if column_of(heading, reading):
            raise UnreadableError(f"its column {fault}. Convert it, or leave it out.")
        reading.findings.note("dropped", f"The column {fault}, and is left out.")


def _is_called(one: Field, names: Sequence[str]) -> bool:
    return bool({plain(text) for text in spellings(one.heading)} & {plain(name) for name in names})


def _relabelled(one: Field, reading: Reading) -> Field:
    meant = {plain(old): new for old, new in reading.options.labels.items()}
    if not meant or one.role == "value" or one.values.dtype != pl.String:
        return one
    labels = [label and meant.get(plain(spellings(label)[0]), label) for label in one.labels]
    return replace(one, values=one.spread(labels, pl.String))


def _role(one: Field, reading: Reading) -> str:
    if _is_called(one, reading.options.drop):
        return "ignore"
    if _is_called(one, reading.options.sum):
        return "part"
    if one.role is not None and one.role != "across":
        return one.role
    if column_of(one.heading, reading):
        return role_of(one.heading, reading) or "other"
    by_heading = role_of(one.heading, reading) if one.heading else None
    if by_heading in ("origin", "destination") and reading.table.name != "moves":
        return "territory" if _ROUTES.get(reading.table.name) == by_heading else "part"
    if by_heading == "value" and not reading.table.figures:
        return "other"
    is_sure = by_heading and by_heading == role_of(one.heading, reading, loosely=False)
    if is_sure or not reading.table.figures:
        return by_heading or "other"
    by_labels = _by_labels(one, reading)
    if by_heading in ("sex", "period") and by_labels != by_heading:
        return by_labels or "other"
    return by_heading or by_labels or ("across" if one.role else "other")


def _by_labels(one: Field, reading: Reading) -> str | None:
    vocabulary, labels = reading.vocabulary, one.named[:_JUDGED]
    labels = [label for label in labels if not vocabulary.is_total(spellings(label)[0])]
    if not labels:
        return None

    def mostly(test: Callable[[str], object]) -> bool:
        return 3 * sum(bool(test(label)) for label in labels) >= 2 * len(labels)

    sexes = read_sexes(labels, vocabulary)
    words = {sex for label, sex in sexes.items() if not is_number(label)}
    if words & {"male", "female"} and (mostly(sexes.get) or words >= {"male", "female"}):
        return "sex"
    if mostly(read_periods(labels, vocabulary).get):
        return "period"
    is_bare = all(map(is_number, labels)) and one.role != "across" and bool(one.heading)
    if mostly(read_ages(labels, vocabulary).get) and not is_bare and not re.match(r"0\d", min(labels)):
        return "age"
    if mostly(lambda label: vocabulary.meaning("subgroups", spellings(label)[0])):
        return "group"
    if any(vocabulary.mentions("measures", spellings(label)[0]) for label in labels):
        return "measure"
    return None


def _names_places(one: Field, reading: Reading) -> bool:
    """Whether most labels are codes, or names of the study's territories or of Spain's."""
    if one.role not in ("other", "across"):
        return False
    found = 0
    labels = [label for label in one.named[:_JUDGED] if not reading.vocabulary.is_total(spellings(label)[0])]
    for named in map(split_label, labels):
        is_known = reading.known and (named.code in reading.known.level or reading.known.named(named.name))
        is_coded = len(named.code) > 1 and (named.name or not one.heading)
        found += bool(
            is_known or is_coded or spanish_region(named) or spanish_region(named._replace(level="province"))
        )
    return 2 * found > len(labels)


def _selected(sheet: Sheet, reading: Reading) -> Sheet:
    for heading, wanted in reading.options.select.items():
        called = [one for one in sheet.fields if _is_called(one, [heading])]
        holders = called or [one for one in sheet.fields if not one.heading and _has(one, wanted).any()]
        if not holders:
            headings = [spellings(one.heading)[0] for one in sheet.fields if one.heading]
            raise UnreadableError(f"has no column {heading!r} to select from. {suggest(heading, headings)}")
        keep = _has(holders[0], wanted)
        if not keep.any():
            labels = [spellings(label)[0] for label in holders[0].named]
            raise UnreadableError(f"has no {wanted!r} under {shown(heading)}. {suggest(wanted, labels)}")
        sheet = sheet.filter(keep)
    return sheet


def _has(one: Field, wanted: str) -> pl.Series:
    return one.where(lambda label: plain(wanted) in map(plain, spellings(label or "")))
