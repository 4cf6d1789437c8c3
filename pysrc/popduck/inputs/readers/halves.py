"""Joins the halves of a territory's code that is split over two columns."""

from dataclasses import replace
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.columns.chains import WITHIN
from popduck.inputs.readers.findings import option
from popduck.inputs.readers.headings import PLACE_ROLES, declared
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, splits_rows
from popduck.inputs.readers.vocabulary import plain

_HALVES = {*PLACE_ROLES, "other"} - {"name", "check_digit"}


def with_whole_codes(fields: list[Field], reading: Reading) -> list[Field]:
    """The fields with two made one, where the options say so, or the study's codes or the rows prove it."""
    digits = [one for one in fields if one.role in _HALVES and "".join(one.named).isdecimal()]
    names = [one for one in fields if one.role in PLACE_ROLES and not "".join(one.named).isdecimal()]
    periods = [one for one in fields if one.role == "period"]
    stated = {plain(span) for span, meaning in reading.options.columns.items() if meaning == "code"}
    if any((upper.role, lower.role) in WITHIN for upper in digits for lower in digits):
        return fields  # their levels say how they join
    for upper, lower in pairwise(digits):
        a, b = (one.texts.str.zfill(max(map(len, one.named))) for one in (upper, lower))
        both, span = (
            replace(lower, values=a + b.fill_null(""), role="code"),
            f"#{upper.number}-#{lower.number}",
        )
        are_places = "other" not in (upper.role, lower.role)
        if names:
            lacking = [any(splits_rows(one, [codes]) for one in names) for codes in (upper, lower, both)]
            is_needed = lacking == [True, True, False] and not splits_rows(both, [upper, *names])
        else:
            is_needed = are_places and len(digits) == 2 and _collide(upper, lower, periods)
        is_repeated = _repeats(upper, lower)
        is_studys = is_known(both, reading) and not is_known(lower, reading)
        if plain(span) in stated or is_needed or is_studys:
            reading.pin(columns=reading.findings.pins[-1].get("columns", {}) | {span: "code"})
            return [both if one is lower else one for one in fields if one is not upper]
        is_short = max(map(len, lower.named)) <= 3 and len(lower.named) >= len(upper.named) > 1
        if are_places and is_short and not (reading.known or is_repeated or declared(lower.heading, reading)):
            cure = option("columns", f'"{span}=code"')
            reading.note("territory-half_code", lower=lower.called, upper=upper.called, option=cure)
    return fields


def is_known(one: Field, reading: Reading) -> bool:
    """Whether most of a field's labels are ids of the study's territories."""
    return reading.known is not None and 2 * len(reading.known.level.keys() & one.named) > len(one.named)


def _collide(upper: Field, lower: Field, periods: list[Field]) -> bool:
    """Whether neither half tells the places of a period apart."""
    return splits_rows(upper, [lower, *periods]) and splits_rows(lower, [upper, *periods])


def _repeats(upper: Field, lower: Field) -> bool:
    """Whether the lower codes start with the upper ones, and so are whole already."""
    a, b = (pl.lit(one.texts).str.strip_chars_start("0") for one in (upper, lower))
    return bool(pl.select(b.str.starts_with(a).all()).item())
