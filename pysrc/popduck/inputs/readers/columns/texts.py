"""The columns that hold words or plain numbers of their own: names, scenarios, scopes, flags."""

import polars as pl

from popduck.errors import suggest
from popduck.inputs.readers.columns.figures import numbers
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of
from popduck.inputs.tables import Column
from popduck.inputs.tables.spec import NUMERIC


def own_column(sheet: Sheet, column: Column, reading: Reading) -> pl.Series:
    """The column from the field of its name, else from the file's options, else its default."""
    kind, fields = reading.table.schema[column.name], sheet.having(column.name)
    if not fields:
        return sheet.constant(_default(column, reading), kind)
    one = fields[0]
    reading.refuse_labels(sheet, one, {None} & set(one.labels) if column.required else (), "is empty.")
    if column.kind in (*NUMERIC, "integer") and not column.choices:
        return numbers(sheet, one, column, reading).cast(kind)
    vocabulary, texts = reading.vocabulary, [label and label_of(label) for label in one.labels]
    if column.kind == "flag":
        yes, no = ({n for n in one.named if vocabulary.means("words", n, word)} for word in ("true", "false"))
        reading.refuse_labels(sheet, one, {*one.named} - yes - no, f"is not true or false, in {column.name}.")
        return one.is_in(yes)
    for at, text in enumerate(texts if column.choices else ()):
        word = "_".join((text or "").lower().removesuffix(".0").split())
        if (word := vocabulary.meaning("measures", word) or word) in column.choices:
            texts[at] = word
        elif text and not column.is_open:
            cause = f"is no {column.name}. {_advice(text, one, column, reading)}"
            reading.refuse_labels(sheet, one, [one.labels[at]], cause)
    if column.has_total or column.name in ("subgroup", "scope"):
        texts = [None if text and len(text) > 1 and vocabulary.is_total(text) else text for text in texts]
    return one.spread(texts).cast(kind, strict=False)


def _advice(label: str, one: Field, column: Column, reading: Reading) -> str:
    if column.kind != "integer":
        return suggest(label, column.choices)
    if reading.vocabulary.is_total(label):
        cure = option("drop", f'"{one.called}:{label}"')
        return f"Leave it out with {cure}."
    cure = option("labels", f'"{one.called}:{label}=NUMBER"')
    return f"Give a whole number from {column.choices[0]} to {column.choices[-1]}, or use {cure}."


def _default(column: Column, reading: Reading) -> str | bool | None:
    stated: str | None = getattr(reading.options, column.name, None)
    if stated or not column.required:
        return stated or (False if column.kind == "flag" else None)
    if default := {"scenario": "medium", "projection": reading.stem}.get(column.name):
        reading.note(column.name, name=default, option=option(column.name, "NAME"))
        return default
    raise UnreadableError(f"has no column {column.name}.", columns=f"HEADING={column.name}")
