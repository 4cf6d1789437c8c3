"""Reads territory labels, and knows Spain's codes."""

import csv
import re
from collections.abc import Container
from functools import cache
from typing import NamedTuple

from popduck.inputs.readers.sheet import spellings
from popduck.inputs.readers.vocabulary import BUILT_IN, plain

LEVELS = ("state", "community", "province", "comarca", "municipality", "district", "neighbourhood", "section")
"""The levels that a heading can name, from the top down."""

SPAIN = "ES"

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
_CHECK_DIGIT_WEIGHTS = ("0246813579", "0382741596", "0123456789")


class Named(NamedTuple):
    """A territory as a file gives it. The code or the name may be empty."""

    code: str
    name: str
    level: str = ""


class Region(NamedTuple):
    """Spain, or one of its communities or provinces."""

    name: str
    level: str
    parent_id: str | None
    municipalities: int
    names: frozenset[str]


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


def without_check_digit(code: str) -> str | None:
    """The five digits of a municipality, if `code` is those followed by INE's check digit."""
    if not re.fullmatch(r"[0-9]{6}", code) or code[:2] not in spain():
        return None
    total = sum(int(_CHECK_DIGIT_WEIGHTS[index % 3][int(digit)]) for index, digit in enumerate(code[:5]))
    return code[:5] if -total % 10 == int(code[5]) else None


@cache
def spain() -> dict[str, Region]:
    """Spain as `ES`, its communities as `CA01` to `CA19`, and its provinces by their two digits."""
    with (BUILT_IN / "spain.csv").open(encoding="utf-8", newline="") as file:
        return {
            row["territory_id"]: Region(
                row["names"].split("|")[0],
                row["level"],
                row["parent_id"] or None,
                int(row["municipalities"] or 0),
                frozenset().union(*map(name_forms, row["names"].split("|"))),
            )
            for row in csv.DictReader(file)
        }


def spanish_region(named: Named) -> str | None:
    """The id of the country, community or province that is meant, if only one can be.

    Communities and provinces are both numbered from 01, so it takes the name or the level to tell which.
    """
    if len(named.code) > 4 or (named.level in LEVELS[4:] and named.code.strip("0CA")):
        return None
    forms, digits = name_forms(named.name), named.code.removeprefix("CA").zfill(2)
    if forms & spain()[SPAIN].names and (not named.code.isdecimal() or int(named.code) in (0, 108, 724)):
        return SPAIN
    if named.code:
        found = [key for key in (digits, f"CA{digits}") if key in spain()]
        found = [key for key in found if _is_like(forms, spain()[key]) or (named.level and not forms)]
    else:
        found = [key for key, region in spain().items() if forms & region.names]
    if len(found) > 1 or not (named.code and forms):
        found = [key for key in found if spain()[key].level == (named.level or spain()[key].level)]
    return found[0] if len(found) == 1 else None


def _is_like(forms: frozenset[str], region: Region) -> bool:
    """Whether a name has all the words of one of the region's, in any order."""
    return any(set(name.split()) <= set(form.split()) for name in region.names for form in forms)
