"""Joins columns that say one thing: codes and labels, as in `SEX` and `Sex`, or two halves of a code."""

import re
from collections.abc import Callable, Sized
from dataclasses import replace
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.columns.chains import WITHIN
from popduck.inputs.readers.findings import option
from popduck.inputs.readers.headings import PLACE_ROLES, declared
from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.periods import read_periods
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.labels.territories import LEVELS, split_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import CODED, Field, coded, label_of, recast, splits_rows
from popduck.inputs.readers.vocabulary import plain

_PAIRED = ("territory", "origin", "destination", "sex", "age", "cohort_age", "group", "part", "measure")
_READERS: dict[str, Callable[..., Sized]] = {"sex": read_sexes, "age": read_ages, "period": read_periods}
_HALVES = {*PLACE_ROLES, "other"} - {"name", "check_digit"}


def paired(fields: list[Field]) -> list[Field]:
    """The fields, with each two neighbours that name the same categories made one."""
    kept = {one: one for one in fields}
    for left, right in pairwise(fields):
        is_bare = not left.heading and not right.heading
        is_alike = left.role == right.role or (is_bare and left.role == "other")
        if left not in kept or not is_alike or right.role not in _PAIRED or not _in_step(left, right):
            continue
        codes, labels = (left, right) if _are_codes(left) else (right, left)
        if is_bare:  # codes that stand before sexes or ages could be taken for places
            if codes is left and len(left.labels) > 1 and not _are_codes(right):
                del kept[left]
        elif left.heading == right.heading:
            continue
        elif plain(left.called + str(left.labels)) == plain(right.called + str(right.labels)):
            del kept[right]
        elif _are_codes(codes) and not any(CODED in label for label in labels.named):
            both = [coded(a, b) if b else a for a, b in zip(codes.labels, labels.labels, strict=True)]
            kept[left] = replace(left.with_labels(both), heading=coded(right.called, left.called))
            del kept[right]
    return list(kept.values())


def with_place_codes(fields: list[Field], reading: Reading) -> list[Field]:
    """Find the places' codes under unknown headings: in step with their names, or split over two columns."""
    fields = _with_whole_codes(fields, reading)
    roles = {}
    for codes, other in (*pairwise(fields), *pairwise(fields[::-1])):
        if codes.role == "other" and other.role in (*LEVELS, "territory", "name") and _in_step(codes, other):
            is_mixed = len(codes.named) > 1 and not all(n.isalpha() or n.isdecimal() for n in codes.named)
            is_plain = (is_mixed and re.fullmatch(r"[A-Z\d]+", "".join(codes.named))) or _are_padded(codes)
            is_coded = _is_known(codes, reading) if reading.known else is_plain
            if is_coded and not any(split_label(label).code for label in other.named[:50]):
                roles[codes] = "code"
    return fields if any(one.role == "code" for one in fields) else recast(fields, roles)


def with_codes_apart(one: Field, reading: Reading) -> Field:
    """Sexes, ages and periods that each follow their code, as in `1 Men`, as a code and a label."""
    if read := _READERS.get(one.role or ""):
        apart = [label and re.sub(r"^([A-Z\d_+-]+):? (?=.)", rf"\1{CODED}", label) for label in one.labels]
        texts = list({label_of(label) for label in apart if label and CODED in label})
        count = len(one.named)
        if len(texts) == count > len(read(one.named, reading.vocabulary)):
            return one.with_labels(apart) if len(read(texts, reading.vocabulary)) == count else one
    return one


def _in_step(left: Field, right: Field) -> bool:
    return len(left.labels) == len(right.labels) and not splits_rows(left, [right])


def _are_padded(one: Field) -> bool:
    """Whether numbers are brought to one length with zeros, and do not just count the rows."""
    if not "".join(one.named).isdecimal() or len({*map(len, one.named)}) > 1:
        return False
    return min(one.named).startswith("0") and [*map(int, one.named)] != [*range(1, len(one.named) + 1)]


def _are_codes(one: Field) -> bool:
    return re.fullmatch(r"[A-Z\d_.+-]+", "".join(one.named)) is not None


def _with_whole_codes(fields: list[Field], reading: Reading) -> list[Field]:
    """The fields with two made one, where the options say so, or the study's codes or the rows prove it."""
    digits = [one for one in fields if one.role in _HALVES and "".join(one.named).isdecimal()]
    names = [one for one in fields if one.role in PLACE_ROLES and not "".join(one.named).isdecimal()]
    periods = [one for one in fields if one.role == "period"]
    stated = {plain(span) for span, meaning in reading.options.columns.items() if meaning == "code"}
    if any((upper.role, lower.role) in WITHIN for upper in digits for lower in digits):
        return fields  # their levels say how they join
    for upper, lower in pairwise(digits):
        a, b = (one.texts.str.zfill(max(map(len, one.named))) for one in (upper, lower))
        both = replace(lower, values=a + b.fill_null(""), role="code")
        span, are_places = f"#{upper.number}-#{lower.number}", "other" not in (upper.role, lower.role)
        if names:
            lacking = [any(splits_rows(one, [codes]) for one in names) for codes in (upper, lower, both)]
            is_needed = lacking == [True, True, False] and not splits_rows(both, [upper, *names])
        else:
            is_needed = are_places and len(digits) == 2 and _collide(upper, lower, periods)
        is_repeated = _repeats(upper, lower)
        is_studys = _is_known(both, reading) and not _is_known(lower, reading)
        if plain(span) in stated or is_needed or is_studys:
            reading.pin(columns=reading.findings.pins[-1].get("columns", {}) | {span: "code"})
            return [both if one is lower else one for one in fields if one is not upper]
        is_short = max(map(len, lower.named)) <= 3 and len(lower.named) >= len(upper.named) > 1
        if are_places and is_short and not (reading.known or is_repeated or declared(lower.heading, reading)):
            cure = option("columns", f'"{span}=code"')
            reading.note("territory-half_code", lower=lower.called, upper=upper.called, option=cure)
    return fields


def _is_known(one: Field, reading: Reading) -> bool:
    """Whether most of a field's labels are ids of the study's territories."""
    return reading.known is not None and 2 * len(reading.known.level.keys() & one.named) > len(one.named)


def _collide(upper: Field, lower: Field, periods: list[Field]) -> bool:
    """Whether neither half tells the places of a period apart."""
    return splits_rows(upper, [lower, *periods]) and splits_rows(lower, [upper, *periods])


def _repeats(upper: Field, lower: Field) -> bool:
    """Whether the lower codes start with the upper ones, and so are whole already."""
    a, b = (pl.lit(one.texts).str.strip_chars_start("0") for one in (upper, lower))
    return bool(pl.select(b.str.starts_with(a).all()).item())
