"""Joins a column of codes to the column of labels that goes with it, as in `SEX` and `Sex`."""

import re
from dataclasses import replace
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.sheet import CODED, Field, coded, splits_rows

_PAIRED = ("territory", "origin", "destination", "sex", "age", "cohort_age", "group", "part", "measure")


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
        if _are_codes(codes) and not any(CODED in label for label in labels.named):
            # Labels are in order of appearance, and so in step.
            both = [
                coded(code, label) if label else code
                for code, label in zip(codes.labels, labels.labels, strict=True)
            ]
            heading = coded(right.called, left.called)
            joined[left.number] = replace(left, heading=heading, values=left.spread(both, pl.String))
            del joined[right.number]
    return list(joined.values())


def _are_codes(one: Field) -> bool:
    return bool(one.named) and all(re.fullmatch(r"[A-Z\d_.+-]+", label) for label in one.named)
