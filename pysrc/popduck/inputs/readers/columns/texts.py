"""The columns that hold words or plain numbers of their own: names, scenarios, scopes, flags."""

import polars as pl

from popduck.errors import suggest
from popduck.inputs.readers.columns.figures import numbers
from popduck.inputs.readers.columns.labelled import refuse_labels
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Sheet, spellings
from popduck.inputs.tables import Column
from popduck.inputs.tables.spec import NUMERIC


def own_column(sheet: Sheet, column: Column, reading: Reading) -> pl.Series:
    """The column from the field of its name, else from the file's options, else its default."""
    kind, fields = reading.table.schema[column.name], sheet.having(column.name)
    if not fields:
        return pl.repeat(_default(column, reading), len(sheet.places), dtype=kind, eager=True)
    one = fields[0]
    if column.required:
        refuse_labels(sheet, one, {None} & set(one.labels), lambda _: f"{column.name} is empty.", reading)
    if column.kind in (*NUMERIC, "integer") and not column.choices:
        return numbers(sheet, one, column, reading).cast(kind)
    texts = [label and spellings(label)[0] for label in one.labels]
    if column.kind == "flag":
        truths = [
            next(
                (
                    word == "true"
                    for word in ("true", "false")
                    if reading.vocabulary.means("words", text or "no", word)
                ),
                None,
            )
            for text in texts
        ]
        unread = [label for label, truth in zip(one.labels, truths, strict=True) if truth is None]
        refuse_labels(
            sheet, one, unread, lambda label: f"{column.name} is true or false, not {label}.", reading
        )
        return one.spread(truths, kind).fill_null(False)
    if column.choices:
        written = texts
        texts = [text and "_".join(text.lower().removesuffix(".0").split()) for text in texts]
        texts = [text and (reading.vocabulary.meaning("measures", text) or text) for text in texts]
        if column.is_open:
            texts = [
                text if text in column.choices else own for text, own in zip(texts, written, strict=True)
            ]
        unread = [
            label
            for label, text in zip(one.labels, texts, strict=True)
            if text and text not in column.choices and not column.is_open
        ]
        refuse_labels(
            sheet,
            one,
            unread,
            lambda label: f"{label} is no {column.name}. {_advice(label, column)}",
            reading,
        )
    if column.has_total or column.name in ("subgroup", "scope"):
        texts = [
            None if reading.vocabulary.is_total(text or "") and len(text or "") > 1 else text
            for text in texts
        ]
    return one.spread(texts, pl.String).cast(kind, strict=False)


def _advice(label: str, column: Column) -> str:
    if column.kind == "integer":
        return f"Give a whole number from {column.choices[0]} to {column.choices[-1]}."
    return suggest(label[1:-1], column.choices)


def _default(column: Column, reading: Reading) -> str | bool | None:
    stated: str | None = getattr(reading.options, column.name, None)
    if stated or not column.required:
        return stated or (False if column.kind == "flag" else None)
    if default := {"scenario": "medium", "projection": reading.stem}.get(column.name):
        reading.findings.note(column.name, name=default, option=option(column.name, "NAME"))
        return default
    raise UnreadableError(
        f"has no column {column.name}. Name one with {option('columns', 'HEADING=' + column.name)}."
    )
