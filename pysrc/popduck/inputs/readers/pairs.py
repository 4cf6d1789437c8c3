"""Joins a column of codes to the column of labels that goes with it, as in `SEX` and `Sex`."""

import re
from collections.abc import Callable, Sized
from dataclasses import replace
from itertools import pairwise

from popduck.inputs.readers.halves import is_known, with_whole_codes
from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.periods import read_periods
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.labels.territories import LEVELS, split_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import CODED, Field, coded, label_of, recast, splits_rows
from popduck.inputs.readers.vocabulary import plain

_PAIRED = ("territory", "origin", "destination", "sex", "age", "cohort_age", "group", "part", "measure")
_READERS: dict[str, Callable[..., Sized]] = {"sex": read_sexes, "age": read_ages, "period": read_periods}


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
    fields = with_whole_codes(fields, reading)
    roles = {}
    for codes, other in (*pairwise(fields), *pairwise(fields[::-1])):
        if codes.role == "other" and other.role in (*LEVELS, "territory", "name") and _in_step(codes, other):
            is_mixed = len(codes.named) > 1 and not all(n.isalpha() or n.isdecimal() for n in codes.named)
            is_plain = (is_mixed and re.fullmatch(r"[A-Z\d]+", "".join(codes.named))) or _are_padded(codes)
            is_coded = is_known(codes, reading) if reading.known else is_plain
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
