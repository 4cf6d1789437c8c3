"""Reads territory labels."""

import re
from collections.abc import Container
from typing import NamedTuple

from popduck.inputs.readers.sheet import spellings
from popduck.inputs.readers.vocabulary import plain

LEVELS = ("state", "community", "province", "comarca", "municipality", "district", "neighbourhood", "section")
"""The levels that a heading can name, from the top down."""


_CODE = r"\d+|2[AB](?:\d{3})?|[A-Z]\d{4,}|[A-Z]{2}[A-Z\d]?\d[A-Z\d_]*"
_LABELS = (
    re.compile(
        rf"(?:[A-Z]{{1,2}}[-_](?=\d{{2}})|\.+)?(?P<code>{_CODE})(?:\s*[-–:.]+\s*|\s+)(?P<name>[^\d\s].*)"
    ),
    re.compile(r"(?P<name>[KF]-(?P<code>\d{2,4}))"),
    re.compile(r"(?P<code>[A-Z]{2}|[A-Z\d]*\d[A-Z\d]*): (?P<name>\D.*)"),
    re.compile(rf"(?P<name>.*\S)\s*[(\[](?P<code>{_CODE})[)\]]"),
    re.compile(rf"(?P<code>{_CODE}|[A-Z]{{2}}|(?:EU|EA|EEA|DE)[A-Z\d]*_\w+|EFTA)(?P<name>)"),
)


class Named(NamedTuple):
    """A territory as a file gives it. The code or the name may be empty."""

    code: str
    name: str
    level: str = ""


def clean_code(text: str, ids: Container[str] = (), *, is_label: bool = False) -> str:
    """A code without what a spreadsheet adds to it: `'029` is `029`, and `29.0` is `29`.

    An id may really end in `.0`, so `A1.0` keeps its ending unless `A1` is among `ids`. A label, as opposed
    to a cell in a column of ids, loses the ending after any digit.
    """
    shorter = text.removesuffix(".0")
    if shorter in ids:
        return shorter
    ends_in_a_number = re.search(r"\d$" if is_label else r"(^|\d)\d$", shorter)
    return re.sub(r"^'(?=\d)", "", shorter if ends_in_a_number else text)


def split_label(label: str, level: str = "") -> Named:
    """The code and name in a label. A code in the label itself outranks one from a list beside it."""
    text, *listed = spellings(label)
    text = clean_code(text, is_label=True)
    for pattern in _LABELS:
        if match := pattern.fullmatch(text):
            return Named(match["code"], match["name"], level)
    return Named(listed[0] if listed else "", text, level)


def name_forms(name: str) -> frozenset[str]:
    """The plain forms of a name: each side of a bilingual one, and `Coruña, A` as `A Coruña`."""
    sides = {name, *name.split("/")}
    fronted = (re.sub(r"^(.*?)\s*(?:,\s*([^,]+)|\((.+)\))\s*$", r"\2\3 \1", side) for side in sides)
    return frozenset(filter(None, map(plain, (*sides, *fronted))))
