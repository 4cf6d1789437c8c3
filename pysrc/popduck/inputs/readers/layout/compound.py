"""Headings that say several things at once, such as `Hombres 0-4` and `POPESTIMATE2019`."""

import re
from typing import NamedTuple

import polars as pl

from popduck.inputs.readers.labels.ages import is_age, read_ages
from popduck.inputs.readers.labels.numbers import is_number
from popduck.inputs.readers.labels.periods import is_period, is_unusable_period
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.layout.header import Cells
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, label_of
from popduck.inputs.readers.vocabulary import spaced

_PERIOD = re.compile(
    r"\d\d?[./-]\d\d?[./-]\d{4}|\d{4}-\d\d-\d\d|(?i:mid)[- _]?\d{4}|\d{4} ?[QKTMSH]\d\d?(?!\d)"
    r"|(?<!\d)(?:1[89]|2[01])\d\d(?!\d)"
)
_COMPOUND = ("age", "measure", "other")
_WORD = re.compile(r"[^\W\d_]+|\d+|[+<>%‰-]")


class Parts(NamedTuple):
    """`rest` is a measure, or whatever else the heading says."""

    rest: str | None = None
    sex: str | None = None
    period: str | None = None
    age: str | None = None


def parts_of(label: str, reading: Reading) -> Parts:
    """The sex, period and age in a heading, and what is left of it."""
    vocabulary, text = reading.vocabulary, label_of(label)
    if is_period(label, vocabulary) or is_unusable_period(text):
        return Parts(period=label)
    if is_age(label, vocabulary):
        return Parts(age=label)
    if vocabulary.meaning("measures", text) and not sex_of(label, vocabulary):
        return Parts(label)
    if sex_of(label, vocabulary):
        return Parts(sex=None if vocabulary.is_total(text) else label)
    periods = [found for found in _PERIOD.findall(text) if is_period(found, vocabulary)]
    period = periods[0] if len(periods) == 1 else None
    text = spaced(vocabulary.bare(text.replace(period, " ") if period else text))
    words = _WORD.findall(text)
    sexes = [w for w in words if sex_of(w, vocabulary) in ("male", "female") or w.lower() == "m"]
    sexes = [word for word in sexes if len(word) > 1] or sexes  # not the d of `nombre d'hommes`
    sex = sexes[0] if len(sexes) == 1 else None
    measures = [word for word in words if vocabulary.meaning("measures", word)][:1]
    counts = [w for w in words if vocabulary.is_total(w) or vocabulary.meaning("units", w) == "persons"]
    age = " ".join(word for word in words if word not in (sex, *measures, *counts)).strip("- ")
    if not age or (sex and all(vocabulary.means("ages", word, "filler") for word in age.split())):
        return Parts(next(iter(measures), None), sex, period)
    is_year = measures and not sex and not period and re.fullmatch(r"\d\d", age)  # as in POB17
    if is_age(age, vocabulary) and not is_year:
        return Parts(next(iter(measures), None), sex, period, age)
    # Words of any kind may come before a group of ages, as in `Residents (actual) 0-49`.
    digit = next((at for at, word in enumerate(words) if word.isdecimal()), 0)
    for at in range(1, digit + 1):
        age = " ".join(word for word in words[at:] if word != sex)
        if any(first != last for first, last in read_ages([age], vocabulary).values()):
            return Parts(" ".join(word for word in words[:at] if word != sex), sex, period, age)
    if sex and len(sex) > 1 and not vocabulary.mentions("units", text):
        return Parts(_trimmed(re.sub(rf"(?<![^\W\d_]){sex}(?![^\W\d_])", " ", text)), sex, period)
    return Parts(_trimmed(text) if period else label, None, period)


def split_row(labels: Cells, reading: Reading) -> list[Field]:
    """A row of headings as one field or, if most of them say several things, as a field for each thing."""
    parts = [parts_of(label, reading) if label else Parts() for label in labels]
    unknown = [part for part in parts if part.rest and not reading.vocabulary.meaning("measures", part.rest)]
    are_dated = 2 * sum(any(part[1:]) for part in parts) >= len(parts)
    are_single = all(
        sum(map(bool, part)) < 2 and {part.sex, part.period} <= {None, label}
        for part, label in zip(parts, labels, strict=True)
    )
    if are_single or (unknown and not are_dated):
        return [Field("", pl.Series(labels, dtype=pl.String), "across")]
    return [
        Field("", pl.Series(row, dtype=pl.String), "rest" if name == "rest" else "across")
        for name, row in zip(Parts._fields, zip(*parts, strict=True), strict=True)
        if any(row)
    ]


def split_column(one: Field, reading: Reading) -> list[Field]:
    """A column of labels such as `Female population, 0-4`, as a field for each thing that they say."""
    if one.role not in _COMPOUND or not 1 < len(one.named) < 1000 or is_number(one.named[-1]):
        return [one]
    parts = [parts_of(label, reading) if label else Parts() for label in one.labels]
    is_by_sex = {sex_of(part.sex or "", reading.vocabulary) for part in parts} >= {"male", "female"}
    is_by_age = len({part.age for part in parts if part.age and (part.rest or part.sex)}) > 1
    if not (is_by_sex or is_by_age) or len(fields := split_row(one.labels, reading)) == 1:
        return [one]
    return [Field("", f.values.gather(one.index), "measure" if f.role == "rest" else None) for f in fields]


def _trimmed(text: str) -> str:
    return " ".join(re.sub(r"\(\s*\)", "", text).split()).strip(" _,;:-")
