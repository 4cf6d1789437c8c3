"""Reads years, parts of years and dates."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from popduck.inputs.readers.sheet import spellings
from popduck.inputs.readers.vocabulary import Vocabulary, plain, spaced, unmarked

FIRST_YEAR, LAST_YEAR = 1500, 2500

_PARTS = {
    "jj": 12,
    **dict.fromkeys(("s", "h", "semestre", "halbjahr"), 6),
    **dict.fromkeys(("q", "t", "k", "kw", "trimestre", "quarter", "quartal", "kvartal", "kwartaal"), 3),
    **dict.fromkeys(("m", "mm"), 1),
}
_FILLER = re.compile(
    r"\b(?:de|del|d|a|al|of|on|at|st|nd|rd|th|er|r|o|year|ano|any|yr|x|y|p|b|e|am|au|op|den|jahr|annee|anno)\b"
)
_FULL_DATE = re.compile(
    r"\b(?:\d\d?[./-]\d\d?[./-]|\d\d?\S{0,2} (?:de )?[^\W\d]+ (?:de )?|[A-Z][a-z]+ \d\d?, )"
    r"(?P<year>\d{4})\b(?! ?[-–])"
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


class Period(NamedTuple):
    """A first day and a length in months: 12 for a year, and 0 for a date."""

    start: date
    months: int


def read_periods(labels: Sequence[str], vocabulary: Vocabulary) -> dict[str, Period]:
    """The labels that are periods, with dates read in the first of `date_orders`."""
    return date_orders(labels, vocabulary)[0]


def date_orders(labels: Sequence[str], vocabulary: Vocabulary) -> list[dict[str, Period]]:
    """The labels read day first and month first. Where one way reads more of them, only that."""
    has_order = any(re.search(r"(?<!\d)\d\d?[/-]\d\d?[/-]\d{4}", label) for label in labels)
    orders = [
        {label: period for label in labels if (period := _period(label, vocabulary, day_first))}
        for day_first in (True, False)[: 1 + has_order]
    ]
    return [_without_bare_marks(found) for found in orders if len(found) == max(map(len, orders))]


def _without_bare_marks(found: dict[str, Period]) -> dict[str, Period]:
    """Among whole years, `2022 1` has a footnote and not a month if nothing else is of that year."""
    years = Counter(period.start.year for period in found.values())
    marked = [n for n in found if re.fullmatch(r"\d{4} \d", n) and years[found[n].start.year] == 1]
    if not any(period.months == 12 for period in found.values()):
        return found
    return found | {label: Period(found[label].start.replace(month=1), 12) for label in marked}


def is_period(label: str, vocabulary: Vocabulary) -> bool:
    """Whether a label is a year, a part of one or a date."""
    return bool(read_periods([label], vocabulary))


def is_unusable_period(label: str) -> bool:
    """Whether a label is a week, or a span such as 2020/21, neither of which adds up to calendar years."""
    return bool(re.fullmatch(r"(?:19|20)\d\d(?:[- ]?[WU]\d\d| ?[-–/] ?(?:19|20)?\d\d)", label))


def serial_date(label: str) -> Period | None:
    """A 1 January, 1 July or 31 December that a spreadsheet wrote as its count of days."""
    if not re.fullmatch(r"[2-7]\d{4}", label):
        return None
    day = _SPREADSHEET_EPOCH + timedelta(days=int(label))
    return Period(day, 0) if (day.month, day.day) in ((1, 1), (7, 1), (12, 31)) else None


def years_in(text: str) -> set[int]:
    """The years that a title mentions."""
    text = re.sub(r"\b\d\d?\.\d\d?\.(?=\d{4})", " ", text)
    return {int(year) for year in re.findall(r"(?<![\d.,])(?:19|20)\d\d(?![\d]|[.,]\d)", text)}


def days_in(text: str, vocabulary: Vocabulary) -> set[tuple[int, int]]:
    """The months and days that a title mentions, as in "a 31 de diciembre"."""
    numeric = re.findall(r"\b(\d{1,2})[./-](\d{1,2})[./-](?:19|20)\d\d\b", text)
    numeric += [(day, month) for month, day in re.findall(r"\b\d{4}-(\d\d)-(\d\d)\b", text)]
    # With no year beside them, only the usual days can be told from the number of a table.
    numeric += re.findall(r"(?<![\d./-])(31|30)[./-] ?(12|0?6)(?![./-]?\d)", text)
    numeric += re.findall(r"(?<![\d./-])(0?1)\.(0?[17])\.(?!\d)(?!\s+[A-Z])", text)
    days = {(int(month), int(day)) for day, month in numeric}
    days |= {(12, 31)} if (31, 12) in days else {(6, 30)} if (30, 6) in days else set()
    words = _FILLER.sub(" ", plain(spaced(text))).split()
    for index, word in enumerate(words):
        beside = [w for w in words[max(index - 1, 0) : index + 2] if w.isdecimal() and len(w) < 3]
        if beside and (month := vocabulary.meaning("months", word)):
            days.add((int(month), int(beside[0])))
    return {(month, day) for month, day in days if _date(2001, month, day)} or {
        (int(day[:2]), int(day[3:])) for day in vocabulary.mentions("days", _yearless(spaced(text)))
    }


def without_later_dates(text: str, year: int) -> str:
    """A date after the last figures is that of the download or of the boundaries, and not of the count."""
    return _FULL_DATE.sub(lambda found: " " if int(found["year"]) > year else found[0], text)


def _yearless(text: str) -> str:
    return re.sub(r"(?<!\d)(?:19|20)\d\d(?!\d)", " # ", text)


def _period(label: str, vocabulary: Vocabulary, day_first: bool) -> Period | None:
    for text in map(unmarked, spellings(label)):
        text = re.sub(r"[ T]\d\d?:\d\d.*$|\s*[(\[].*[)\]]$|(?<=^\d{4})(?:[.,]0+|\+)$", "", text)
        text = re.sub(r"^([12])[.,\s](\d{3})$", r"\1\2", text)
        text = re.sub(r"^([12])[.,]?(\d{0,3})0*[eE]\+?0?3$", lambda m: m[1] + m[2].ljust(3, "0"), text)
        if (day := vocabulary.meaning("days", _yearless(text))) and len(years := years_in(text)) == 1:
            return Period(date.fromisoformat(f"{min(years)}-{day}"), 0)
        if part := re.fullmatch(r"(\d{4}) ([a-z]+) (\d\d?)|(\d) ([a-z]+) (\d{4})", plain(text)):
            year, word, number = part.group(1, 2, 3) if part[1] else part.group(6, 5, 4)
            if months := _PARTS.get(word):
                start = _date(int(year), (int(number) - 1) * months * (months < 12) + 1, 1)
                return Period(start, months) if start else None
        text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", text)
        if period := _calendar(_FILLER.sub(" ", plain(text)).split(), vocabulary, day_first):
            return period
    return None


def _calendar(words: list[str], vocabulary: Vocabulary, day_first: bool) -> Period | None:
    years = [word for word in words if word.isdecimal() and len(word) == 4]
    rest = [word for word in words if word not in years]
    named = [number for word in rest if (number := vocabulary.meaning("months", word))]
    numbers = [int(word) for word in rest if word.isdecimal() and len(word) < 3]
    if len(years) != 1 or len(rest) > 2 or len(named) + len(numbers) < len(rest):
        return None
    if not named and day_first and words[0] != years[0]:
        numbers.reverse()
    month, day = [*map(int, named), *numbers, 1, 1][:2]
    start = _date(int(years[0]), month, day)
    return Period(start, (12, 1, 0)[len(rest)]) if start else None


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def part_of_year(label: str, kind: str, vocabulary: Vocabulary) -> str | None:
    """A `month` or a `quarter` with no year, as `M3` or `Q1`."""
    letter, last = ("M", 12) if kind == "month" else ("Q", 4)
    for text in spellings(label):
        numbers = re.findall(r"\d+", text) or [vocabulary.meaning("months", text) or "0"]
        if len(numbers) == 1 and len(numbers[0]) < 3 and 1 <= int(numbers[0]) <= last:
            return f"{letter}{int(numbers[0])}"
    return None
