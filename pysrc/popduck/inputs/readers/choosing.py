"""Applies the options that name a column or a label: `labels`, `select` and `drop`."""

from dataclasses import replace

import polars as pl

from popduck.errors import some, suggest
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import PLACE_ROLES, numbers_named, role_of
from popduck.inputs.readers.labels.ages import is_age
from popduck.inputs.readers.labels.periods import is_period
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, coded, shown, spellings
from popduck.inputs.readers.vocabulary import plain


def numbered_fields(sheet: Sheet, reading: Reading) -> list[Field]:
    """The fields, each with a number: a column's own, and the next ones for rows of headings and the like."""
    last, named, fields = (
        max((one.number for one in sheet.fields), default=0),
        numbers_named(reading.options),
        [],
    )
    for one in sheet.fields:
        if not one.number:
            last += 1
            is_renamed = last in named and f"#{last}" in reading.options.columns
            heading, role = (
                (coded(f"#{last}", spellings(one.heading)[0]), None)
                if is_renamed
                else (one.heading, one.role)
            )
            one = replace(one, number=last, heading=heading, role=role)
        fields.append(one)
    return fields


def relabelled(fields: list[Field], reading: Reading) -> list[Field]:
    """Read each of `labels` as its meaning, in the one column that it is for."""
    meant: dict[int, dict[str, str]] = {}
    for key, new in reading.options.labels.items():
        holders, old = _holders(key, [one for one in fields if one.role != "value"])
        for one in _fitting(holders, old, new, reading) if len(holders) > 1 else holders:
            meant.setdefault(one.number, {})[plain(old)] = new

    def changed(one: Field, news: dict[str, str]) -> Field:
        labels = [
            label and next((news[text] for text in map(plain, spellings(label)) if text in news), label)
            for label in one.labels
        ]
        return replace(one, values=one.spread(labels, pl.String))

    return [changed(one, meant[one.number]) if one.number in meant else one for one in fields]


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
            labels = [spellings(label)[0] for label in holders[0].named]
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
    return [one for one in fields if plain(key) in (plain(spellings(label)[0]) for label in one.named)], key


def _fitting(holders: list[Field], old: str, new: str, reading: Reading) -> list[Field]:
    """Of several columns that have a label, those in which its new meaning makes sense."""
    vocabulary, figures = reading.vocabulary, [figure.name for figure in reading.table.figures]
    roles = {one.number: role_of(one.heading, reading) for one in holders}
    holders = [one for one in holders if roles[one.number] not in ("value", *figures)]
    if len(holders) < 2 or (vocabulary.is_total(new) and not old.isdecimal()):
        return holders
    kinds = {
        "sex": sex_of(new, vocabulary),
        "age": is_age(new, vocabulary),
        "period": is_period(new, vocabulary),
    }
    fitting = [one for one in holders if kinds.get(roles[one.number] or "")]
    if len(fitting) == 1 and not vocabulary.is_total(new):
        return fitting
    if all(roles[one.number] in (*PLACE_ROLES, "origin", "destination", "parent_id") for one in holders):
        return holders
    cure = option("labels", f'"{holders[0].called}:{old}={new}"')
    raise UnreadableError(
        f"has {old!r} in the columns {some(one.called for one in holders)}. Say which, as in {cure}."
    )


def _has(one: Field, wanted: str) -> pl.Series:
    return one.where(lambda label: plain(wanted) in map(plain, spellings(label or "")))
