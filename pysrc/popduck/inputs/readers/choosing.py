"""Applies the options that name a column or a label: `columns`, `labels`, `select` and `drop`."""

from dataclasses import replace
from itertools import count

import polars as pl

from popduck.errors import some, suggest
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES, ROLES, role_called, role_of, with_number
from popduck.inputs.readers.layout.header import kind_of
from popduck.inputs.readers.layout.wide import is_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of, shown, spellings
from popduck.inputs.readers.vocabulary import plain


def check_declared(reading: Reading) -> None:
    """Refuse a meaning in the option `columns` that is no role, and no sex, age or year either."""
    for meaning in reading.options.columns.values():
        if not role_called(meaning, reading) and not is_label(meaning, reading):
            names = {*ROLES, *(column.name for column in reading.table.columns)}
            raise UnreadableError(f"a column cannot hold {meaning!r}. {suggest(meaning, names)}")


def numbered_fields(fields: list[Field], reading: Reading) -> list[Field]:
    """The fields, each with a number: a column's own, and the next ones for rows of headings and the like."""
    numbers = count(max((one.number for one in fields), default=0) + 1)
    fields = [one if one.number else replace(one, number=next(numbers)) for one in fields]
    headings = {one: one.heading and with_number(one.heading, one.number, reading) for one in fields}
    return [one if text == one.heading else replace(one, heading=text) for one, text in headings.items()]


def relabelled(fields: list[Field], reading: Reading) -> list[Field]:
    """Read each of `labels` as its meaning, in the one column that it is for."""
    meant: dict[Field, dict[str, str]] = {one: {} for one in fields}
    for key, new in reading.options.labels.items():
        holders, old = _holders(key, [one for one in fields if one.role != "value"])
        for one in _fitting(holders, old, new, reading) if len(holders) > 1 else holders:
            meant[one][plain(old)] = new

    def changed(label: str | None, news: dict[str, str]) -> str | None:
        return next((news[text] for text in map(plain, spellings(label or "")) if text in news), label)

    return [
        one.with_labels([changed(n, own) for n in one.labels]) if own else one for one, own in meant.items()
    ]


def selected(sheet: Sheet, reading: Reading) -> Sheet:
    """The rows that `select` asks for, without those whose label `drop` names."""
    for heading, wanted in reading.options.select.items():
        called = [one for one in sheet.fields if one.is_called(heading)]
        holders = called or [one for one in sheet.fields if not one.heading and _has(one, wanted).any()]
        if not holders:
            headings = [one.called for one in sheet.fields]
            raise UnreadableError(f"has no column {heading!r} to select from. {suggest(heading, headings)}")
        keep = _has(holders[0], wanted)
        if not keep.any():
            labels = [label_of(label) for label in holders[0].named]
            raise UnreadableError(f"has no {wanted!r} under {shown(heading)}. {suggest(wanted, labels)}")
        sheet = sheet.filter(keep)
    for key in reading.options.drop:
        holders, label = _holders(key, sheet.fields)
        if holders and label != key:
            sheet = sheet.filter(~_has(holders[0], label))
    return sheet


def _holders(key: str, fields: list[Field]) -> tuple[list[Field], str]:
    """The fields that have a label, given as `LABEL` or as `COLUMN:LABEL`, and that label."""
    for at in (at for at, character in enumerate(key) if character == ":"):
        if called := [one for one in fields if one.is_called(key[:at])]:
            return called, key[at + 1 :]
    return [one for one in fields if plain(key) in (plain(label_of(label)) for label in one.named)], key


def _fitting(holders: list[Field], old: str, new: str, reading: Reading) -> list[Field]:
    """Of several columns that have a label, those in which its new meaning makes sense."""
    vocabulary, figures = reading.vocabulary, ("value", *reading.table.figure_names)
    roles = {one: role for one in holders if (role := role_of(one.heading, reading)) not in figures}
    are_places = set(roles.values()) <= {*PLACE_ROLES, "origin", "destination", "parent_id"}
    if len(roles) < 2 or are_places or (vocabulary.is_total(new) and not old.isdecimal()):
        return list(roles)
    if len(fitting := [one for one in roles if roles[one] == (kind_of(new, reading) or "")]) == 1:
        return fitting
    cause = f"has {old!r} in the columns {some(one.called for one in roles)}. Say which."
    raise UnreadableError(cause, labels=f'"{next(iter(roles)).called}:{old}={new}"')


def _has(one: Field, wanted: str) -> pl.Series:
    return one.where(lambda label: plain(wanted) in map(plain, spellings(label or "")))
