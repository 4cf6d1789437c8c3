"""The numbers of each row, however they are written."""

import polars as pl

from popduck.inputs.readers.columns.labelled import refuse_labels
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.labels.numbers import Readings, is_missing, readings
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet
from popduck.inputs.tables import Column


def numbers(sheet: Sheet, one: Field, column: Column, reading: Reading) -> pl.Series:
    """The field as numbers, null where none is given."""
    if one.values.dtype.is_numeric():
        return one.values.cast(pl.Float64).fill_nan(None)
    read = readings(one.values)
    number = read.by_mark[
        reading.options.decimal or sheet.decimal or _decimal_mark(sheet, one, read, column, reading)
    ]
    marks = {" ".join(text.split()) for text in read.text.filter(number.is_null())} - {""}
    unread = {text for text in marks if not is_missing(text, reading.vocabulary)}
    unread = {text for text in unread if not (reading.table.hides and text[0] in "<≤")}
    refuse_labels(sheet, one, unread, lambda label: f"{label} is not a number.", reading)
    if flags := sorted(set(read.flag.drop_nulls())):
        reading.findings.note("flags", flags=flags)
    return one.values.replace_strict(read.text, number, default=None, return_dtype=pl.Float64)


def _decimal_mark(sheet: Sheet, one: Field, read: Readings, column: Column, reading: Reading) -> str:
    dot, comma = read.by_mark["."], read.by_mark[","]
    if dot.count() != comma.count():
        return "." if dot.count() > comma.count() else ","
    doubtful = read.text.filter((dot != comma).fill_null(False))
    if doubtful.is_empty():
        return "."
    mark = "." if doubtful.str.contains(".", literal=True).any() else ","
    bare = dot.filter((dot == comma).fill_null(False))
    is_plain_measure = column.name in ("area_km2", "value") and mark == "." and sheet.separator == ","
    is_count = column.kind == "count" or column.name in reading.table.summable
    if not is_count or (bare.abs() >= 1000).any() or is_plain_measure:
        return mark
    # Decimals come in fixed or in varying numbers; three on every figure but the small ones are thousands.
    is_grouped = len(doubtful) >= 10 and len(bare) >= 3
    is_spanish = not column_of(one.heading, reading) and (sheet.is_national or sheet.separator == ";")
    if is_grouped or (mark == "." and is_spanish) or (mark == "," and sheet.separator == ","):
        reading.findings.note("thousands", example=doubtful[0], option=option("decimal", mark))
        return "," if mark == "." else "."
    place = sheet.places[one.values.index_of(doubtful[0]) or 0]
    raise UnreadableError(
        f"{doubtful[0].strip()!r} could be a decimal or thousands, and nothing else in the file tells. "
        f"Say which mark starts the decimals with {option('decimal', '. or ,')}.",
        place,
    )
