"""The numbers of each row, however they are written."""

import polars as pl

from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.labels.numbers import Readings, is_missing, readings
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of
from popduck.inputs.tables import Column
from popduck.study.scenarios import TARGETS


def numbers(sheet: Sheet, one: Field, column: Column, reading: Reading) -> pl.Series:
    """The field as numbers, null where none is given."""
    if one.values.dtype.is_numeric():
        return one.values.cast(pl.Float64).fill_nan(None)
    read = readings(one.values)
    mark = reading.options.decimal or sheet.decimal or _decimal_mark(sheet, one, read, column, reading)
    number = read.by_mark[mark]
    marks = {" ".join(text.split()) for text in read.text.filter(number.is_null())} - {""}
    unread = {text for text in marks if not is_missing(text, reading.vocabulary)}
    unread = {text for text in unread if not (reading.table.hides and text[0] in "<≤")}
    reading.refuse_labels(sheet, one, unread, "is not a number.")
    if flags := sorted(set(read.flag.drop_nulls())):
        reading.note("flags", flags=flags)
    return one.values.replace_strict(read.text, number, default=None, return_dtype=pl.Float64)


def _decimal_mark(sheet: Sheet, one: Field, read: Readings, column: Column, reading: Reading) -> str:
    is_count = column.kind == "count" or column.name in reading.table.summable
    for measures in sheet.having("measure")[: reading.table.has("measure")]:
        # Beside a fertility of 1.6, 56.000 arrivals are as doubtful as they are alone.
        of_people = readings(one.values.filter(measures.where(lambda label: _counts_people(label, reading))))
        is_count = bool((of_people.by_mark["."] != of_people.by_mark[","]).any())
        read = of_people if is_count else read
    dot, comma = read.by_mark["."], read.by_mark[","]
    doubtful = read.text.filter((dot != comma).fill_null(False))
    mark, other = (".", ",") if doubtful.str.contains(r"\.").any() else (",", ".")
    if dot.count() != comma.count():
        mark = "." if dot.count() > comma.count() else ","
    elif doubtful.is_empty():
        return "."
    elif is_count and (column.name, mark, sheet.separator) != ("area_km2", ".", ","):
        # Decimals come in fixed or in varying numbers. Three on all but the small figures are thousands.
        bare = dot.filter((dot == comma).fill_null(False))
        is_local = not column_of(one.heading, reading) and (reading.is_spanish or sheet.separator == ";")
        is_usual = is_local if mark == "." else sheet.separator == ","
        if not (is_usual or (len(doubtful) >= 10 and len(bare) >= 3)) or (bare.abs() >= 10_000).any():
            cause = f"{doubtful[0].strip()!r} could be a decimal or thousands, and nothing else tells which."
            raise UnreadableError(
                cause, sheet.places[one.values.index_of(doubtful[0]) or 0], decimal=". or ,"
            )
        reading.note("thousands", example=doubtful[0], option=option("decimal", mark))
        mark = other
    reading.pin(decimal=mark)
    return mark


def _counts_people(measure: str | None, reading: Reading) -> bool:
    target = TARGETS.get(reading.vocabulary.meaning("measures", label_of(measure)) or "")
    return not target or target.component == "migration"
