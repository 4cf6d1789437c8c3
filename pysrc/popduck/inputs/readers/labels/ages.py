"""Reads age labels."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from popduck.inputs.readers.sheet import label_of, spellings
from popduck.inputs.readers.vocabulary import Vocabulary, plain

OLDEST = 150


class Ages(NamedTuple):
    """An age group, inclusive. `last` is None in an open group, and both are None for all ages."""

    first: int | None
    last: int | None


ALL = Ages(None, None)
UNKNOWN = Ages(-1, -1)
REST = Ages(-2, -2)
"""Eurostat's open class, which starts wherever the other ages of its series end."""

_NAMED = {"total": ALL, "unknown": UNKNOWN, "rest": REST}
_AS_DATES = {(1, 4): Ages(1, 4), (5, 9): Ages(5, 9), (10, 14): Ages(10, 14)}


def age_label(first: int | None, last: int | None) -> str:
    """An age group as the input tables write it."""
    if first is None:
        return ""
    if first < 0:
        return "unknown" if first == UNKNOWN.first else "open"
    return f"{first}+" if last is None else str(first) if first == last else f"{first}-{last}"


def read_ages(labels: Sequence[str], vocabulary: Vocabulary) -> dict[str, Ages]:
    """The labels that are ages. Offices write "over 85" for both 85+ and 86+, so the other labels decide."""
    forms = {label: form for label in labels if (form := _form(label, vocabulary))}
    others = [label for label in labels if label not in forms and vocabulary.opens_as_total(label_of(label))]
    if forms and all(ages != ALL for _, ages in forms.values()):
        forms |= dict.fromkeys(others, (False, ALL))
    groups = sorted({ages for _, ages in forms.values() if ages not in _NAMED.values()}, key=_in_order)
    # Where each group ends at the age that opens the next, as in 6-18 and 18-30, that age is the next one's.
    shared = [one for one, after in pairwise(groups) if one.first != one.last == after.first]
    if shared and len(shared) >= len(groups) - 2 and (len(shared) > 1 or groups[0] not in shared):
        shorter = {one: Ages(one.first, (one.last or 0) - 1) for one in shared}
        if all(one in shorter for one in groups[1:-1]):
            forms = {label: (is_over, shorter.get(ages, ages)) for label, (is_over, ages) in forms.items()}
    ends = {ages.last for _, ages in forms.values()}
    return {
        label: Ages(ages.first + 1, None) if is_over and ages.first and ages.first in ends else ages
        for label, (is_over, ages) in forms.items()
    }


def _in_order(ages: Ages) -> tuple[int, int]:
    return ages.first or 0, OLDEST if ages.last is None else ages.last


def is_age(label: str, vocabulary: Vocabulary) -> bool:
    """Whether a label is some ages, but not all."""
    form = _form(label, vocabulary)
    return form is not None and form[1] not in (ALL, UNKNOWN)


def read_birth_years(label: str, vocabulary: Vocabulary) -> Ages | None:
    """The latest and earliest year of birth in a label; the earliest is None in "1920 or before"."""
    text = label_of(label)
    years = [int(year) for year in re.findall(r"\b\d{4}\b", text)]
    if not years:
        form = _form(text, vocabulary)
        return form[1] if form and form[1] in (ALL, UNKNOWN) else None
    if re.match("antes|abans|before|anterior|vor |avant|prima|voor|fore", plain(text)):
        return Ages(years[0] - 1, None)
    is_open = re.search(
        "antes|abans|before|anterior|earlier|fruher|avant|prima|eerder|tidig|tidlig", plain(text)
    )
    return Ages(max(years), None if is_open else min(years))


def _form(label: str, vocabulary: Vocabulary) -> tuple[bool, Ages] | None:
    """Whether the label is of the form "over 85", and its ages."""
    name = vocabulary.bare(label_of(label))
    for text in (name, *spellings(label)[1:]):
        if text != name and text.isdecimal() and re.findall(r"\d+", name) != [str(int(text))]:
            continue  # a code that merely numbers the categories
        meaning = (vocabulary.meaning("ages", text) or "").removeprefix("filler")
        meaning = meaning or next((word for word in _NAMED if vocabulary.means("words", text, word)), "")
        if meaning in _NAMED:
            return False, _NAMED[meaning]
        if form := _numbered(meaning if meaning[:1].isdigit() else text, vocabulary):
            return form
    return None


def _numbered(text: str, vocabulary: Vocabulary) -> tuple[bool, Ages] | None:
    text = re.sub(r"^[-–]\s*(\d?[49])\b(?![.,])", r"0-\1", text)  # the Nordic -14 and 85-
    text = re.sub(r"^([4-9]\d|1\d\d)\s*[-–](?=\s*(år)?$)", r"\1+", text)
    if re.match(r"[-−]\s*\d|\d+[.,]\d*[1-9]", text):
        return None
    words = plain(re.sub(r"(?<=\d)[.,]0+$", "", text)).split()
    numbers = [int(word) for word in words if word.isdecimal() and len(word) < 6]
    kept = ["#" if w.isdecimal() else w for w in words if not vocabulary.means("ages", w, "filler")]
    shape = vocabulary.meaning("ages", " ".join(kept))
    if not numbers or max(numbers) > OLDEST or shape is None:
        return (False, ages) if (ages := _turned_into_date(text, vocabulary)) else None
    first, last = numbers[0], numbers[-1] - (text.startswith("[") and text.endswith(")"))
    ages = {
        "single": Ages(first, first),
        "range": Ages(first, last),
        "until": Ages(first, last - 1),
        "open": Ages(first, None),
        "over": Ages(first, None),
        "under": Ages(0, first - 1),
        "up_to": Ages(0, first),
    }.get(shape)
    if ages is None or (ages.last is not None and ages.last < (ages.first or 0)):
        return None
    return shape == "over", ages


def _turned_into_date(text: str, vocabulary: Vocabulary) -> Ages | None:
    """Spreadsheets turn the groups 1-4, 5-9 and 10-14, and no others, into dates such as `05-sep`."""
    words = plain(text.removesuffix(" 00:00:00")).split()
    parts = [word if word.isdecimal() else vocabulary.meaning("months", word) for word in words]
    if len(parts) not in (2, 3) or None in parts or (len(parts) == 2 and "".join(words).isdecimal()):
        return None
    numbers = sorted(int(part or 0) for part in parts)
    if len(numbers) == 3 and numbers[2] < 1900:
        return None
    pair = (10, 14) if numbers == [1, 10, 2014] else (numbers[0], numbers[1])
    return _AS_DATES.get(pair)
