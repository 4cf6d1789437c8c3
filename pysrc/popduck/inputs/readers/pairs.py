"""Joins a column of codes to the column of labels that goes with it, as in `SEX` and `Sex`."""

import re
from collections.abc import Callable, Sequence, Sized
from dataclasses import replace
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.periods import read_periods
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.labels.territories import LEVELS, split_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import CODED, Field, coded, splits_rows
from popduck.inputs.readers.vocabulary import Vocabulary, plain

_PAIRED = ("territory", "origin", "destination", "sex", "age", "cohort_age", "group", "part", "measure")
_READERS: dict[str, Callable[[Sequence[str], Vocabulary], Sized]] = {
    "sex": read_sexes,
    "age": read_ages,
    "period": read_periods,
}


def paired(fields: list[Field]) -> list[Field]:
    """The fields, with each two neighbours of one role made one where they name the same categories."""
    joined = {one.number: one for one in fields}
    for left, right in pairwise(fields):
        if left.role != right.role or left.role not in _PAIRED or left.number not in joined:
            continue
        if (
            left.heading == right.heading
            or len(left.labels) != len(right.labels)
            or splits_rows(left, [right])
        ):
            continue
        codes, labels = (left, right) if _are_codes(left) else (right, left)
        if _are_twins(left, right):
            del joined[right.number]
        elif _are_codes(codes) and not any(CODED in label for label in labels.named):
            # Labels are in order of appearance, and so in step.
            both = [
                coded(code, label) if label else code
                for code, label in zip(codes.labels, labels.labels, strict=True)
            ]
            heading = coded(right.called, left.called)
            joined[left.number] = replace(left, heading=heading, values=left.spread(both, pl.String))
            del joined[right.number]
    return list(joined.values())


def without_spare_codes(fields: list[Field]) -> list[Field]:
    """With no headings, the codes that stand before sexes or ages could be taken for places."""
    spare = {
        left.number
        for left, right in pairwise(fields)
        if not left.heading and not right.heading and right.role in ("sex", "age", "group", "measure")
        if left.role in ("other", right.role) and _are_codes(left) and not _are_codes(right)
        if len(left.labels) == len(right.labels) > 1 and not splits_rows(left, [right])
    }
    return [replace(one, role="ignore") if one.number in spare else one for one in fields]


def with_unknown_codes(fields: list[Field], reading: Reading) -> list[Field]:
    """A column under an unknown heading holds codes of places, if it is in step with their names."""
    roles: dict[int, str | None] = {}
    for left, right in pairwise(fields):
        for codes, names in ((left, right), (right, left)):
            if codes.role != "other" or names.role not in (*LEVELS, "territory", "name") or not codes.named:
                continue
            if any(split_label(label).code for label in names.named[:50]) or splits_rows(names, [codes]):
                continue
            if reading.known:
                is_coded = 2 * len(reading.known.level.keys() & set(codes.named)) > len(codes.named)
            else:
                is_coded = all(re.fullmatch(r"[A-Z\d]+", label) for label in codes.named)
                is_mixed = any(not label.isalpha() and not label.isdecimal() for label in codes.named)
                is_coded &= len(codes.named) > 1 and is_mixed
            if is_coded and not splits_rows(codes, [names]):
                roles[codes.number] = "code"
    if any(one.role == "code" for one in fields):
        return fields
    return [replace(one, role=roles.get(one.number, one.role)) for one in fields]


def with_codes_apart(one: Field, reading: Reading) -> Field:
    """Sexes, ages and periods that each follow their code, as in `1 Men`, as a code and a label."""
    read = _READERS.get(one.role or "")
    found = [re.fullmatch(r"([A-Z\d_+-]+):? (.+)", label) for label in one.named] if read else []
    if not read or not found or not all(found) or len(read(one.named, reading.vocabulary)) == len(found):
        return one
    apart = {match[0]: coded(match[1], match[2]) for match in found if match}
    texts = {match[2] for match in found if match}
    if len(texts) < len(found) or len(read(list(texts), reading.vocabulary)) < len(found):
        return one
    return replace(one, values=one.spread([apart.get(label or "") for label in one.labels], pl.String))


def _are_twins(left: Field, right: Field) -> bool:
    """Whether two columns differ only in their capitals, as `sex` with `male` and `Sex` with `Male`."""
    texts = [[plain(label or "") for label in one.labels] for one in (left, right)]
    return left.heading.lower() == right.heading.lower() and texts[0] == texts[1]


def _are_codes(one: Field) -> bool:
    return bool(one.named) and all(re.fullmatch(r"[A-Z\d_.+-]+", label) for label in one.named)
