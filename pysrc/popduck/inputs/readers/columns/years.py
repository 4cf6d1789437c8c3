"""Which year each row is about: a stock's 1 January, or the year or half-year of a flow."""

import re
from datetime import date, timedelta
from itertools import pairwise, takewhile

import polars as pl

from popduck.inputs.readers.columns.labelled import note_dropped, refuse_labels
from popduck.inputs.readers.days import NEW_YEAR, is_on
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import PLACE_ROLES, role_of
from popduck.inputs.readers.labels.periods import (
    Period,
    days_in,
    is_unusable_period,
    part_of_year,
    read_periods,
    serial_date,
    without_later_dates,
    years_in,
)
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, spellings

_COUNT_IN_DECEMBER = ("de", "fi", "pt", "sv")
_SCHEMA = {
    "year": pl.Int32,
    "reference_date": pl.Date,
    "half": pl.Int32,
    "month": pl.Int32,
    "months": pl.Int32,
}

When = tuple[int | None, date | None, int | None, int | None, int | None]
"""A row of `_SCHEMA`. A flow of a month or a quarter has its first `month` and its length in `months`."""


def periods(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """The columns of `_SCHEMA`. The year is null in rows to leave out."""
    given = [one for one in sheet.having("period") if one.named] or sheet.having("reference_date")
    one = max(given, key=lambda field: _rank(field, reading), default=None)
    if one is None or not one.named:
        one = sheet.plus("", str(_implied(sheet, reading)), "period").fields[-1]
    for part in sheet.having("month", "quarter")[:1]:
        one = _with_part(one, part, reading)
    found = _read(one, reading)
    if reading.table.additive and not reading.table.stock:
        found = _dated_flows(found, reading)
    # The Human Mortality Database counts twice where a border moves: 1959- before, and 1959+ after.
    replaced = [label for label in found if label.endswith("-") and f"{label[:-1]}+" in found]
    note_dropped(replaced, "former_borders", reading)
    totals = [label for label in one.named if label not in found and reading.vocabulary.is_total(label)]
    if found and not one.heading:  # a change or a sum over the years beside it
        totals += [label for label in one.named if label not in found and is_unusable_period(label)]
    note_dropped(totals, "sum_of_years", reading)
    unread = set(one.labels) - set(found) - set(totals)
    blank = sheet.having(*PLACE_ROLES) and sheet.having(*PLACE_ROLES)[0].where(
        lambda label: reading.vocabulary.is_total(label or "")
    )
    if (
        None in unread
        and isinstance(blank, pl.Series)
        and (blank | ~one.where(lambda label: label is None)).all()
    ):
        unread.remove(None)  # a row of totals under the table
    refuse_labels(sheet, one, unread, lambda label: _no_period(label, one), reading)
    if any(re.search(r"\(cohort \d+x\d+\)", title) for title in sheet.titles):
        raise UnreadableError("is by cohort, so its years are years of birth. Download the period table.")

    years = {period.start.year for period in found.values()}
    day = _stated_day(sheet, years, reading) if reading.table.stock else None
    if reading.table.stock and not day and any(period.months == 12 for period in found.values()):
        _note_usual_day(sheet, reading)
    found = {label: period for label, period in found.items() if label not in replaced}
    when = {label: _when(period, day, reading) for label, period in found.items()}
    unused = [label for label in when if when[label][0] is None]
    why = "other_day" if reading.table.stock else "whole_years"
    note_dropped(unused, why, reading, day=reading.day, table=reading.table.name)
    if reading.table.stock and any(when[key][0] == found[key].start.year + 1 for key in found):
        reading.findings.note("december")
    rows = [when.get(label or "", (None,) * 5) for label in one.labels]
    frame = pl.DataFrame(rows, schema=_SCHEMA, orient="row")[one.index]
    for exact in sheet.having("reference_date"):
        dates = _read(exact, reading)
        refuse_labels(
            sheet, exact, set(exact.named) - set(dates), lambda label: f"{label} is not a date.", reading
        )
        stated = [
            _when(dates[label], None, reading) if label in dates else (None,) * 5 for label in exact.labels
        ]
        own = pl.DataFrame(stated, schema=_SCHEMA, orient="row")[exact.index]
        frame = frame.with_columns(
            year=own["year"].fill_null(frame["year"]), reference_date=own["reference_date"]
        )
    return frame


def _rank(one: Field, reading: Reading) -> tuple[bool, int, int]:
    """`Year` outranks `Source year`, a finer period a coarser, and a row of headings those above it."""
    is_plain = not one.heading or role_of(one.heading, reading, loosely=False) == "period"
    is_plain |= len(one.labels) > 1 and role_of(one.heading, reading) != "period"  # the format says so
    return is_plain, len(one.labels), 0 if one.heading else one.number


def _no_period(label: str, one: Field) -> str:
    if label == "''":
        return "the year is empty."
    if re.fullmatch(r"'(\d\d?|\d{4}/(\d\d)?\d\d)'", label):
        cure = option("labels", f'"{one.called}:{label[1:-1]}=YEAR"')
        return f"{label} is not a year or a date. Say which year it stands for with {cure}."
    return f"{label} is not a year or a date."


def _note_usual_day(sheet: Sheet, reading: Reading) -> None:
    """A count at the end of a year that is taken for one at its start is a whole year out."""
    labels = [label for one in sheet.having("day", "measure") for label in one.named]
    is_stated = reading.options.day or any(days_in(t, reading.vocabulary) for t in (*labels, *sheet.titles))
    if reading.vocabulary.language in _COUNT_IN_DECEMBER and not is_stated:
        reading.findings.note("day-unstated", day=reading.day, option=option("day", "MM-DD"))


def _read(one: Field, reading: Reading) -> dict[str, Period]:
    serials = {label: period for label in one.named if (period := serial_date(label))}
    return serials | read_periods(one.named, reading.vocabulary)


def _with_part(years: Field, part: Field, reading: Reading) -> Field:
    """A column of years and one of months or quarters as one, in which a total is the whole year."""
    suffixes = [label and part_of_year(label, part.role or "", reading.vocabulary) for label in part.labels]
    found = read_periods(years.named, reading.vocabulary)
    bare = [
        str(found[n].start.year) if n and n in found and found[n].months == 12 else None for n in years.labels
    ]
    both = years.spread(bare, pl.String) + part.spread(suffixes, pl.String)
    return Field(years.heading, both.fill_null(years.spread(years.labels, pl.String)), "period")


def _dated_flows(found: dict[str, Period], reading: Reading) -> dict[str, Period]:
    """Dates that are a month, a quarter or half a year apart stand for those periods, and not for years."""
    dates = sorted({period.start for period in found.values() if not period.months})
    gaps = [12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(dates)]
    if (months := min(gaps, default=12)) in (1, 3, 6):
        return {
            label: period
            if period.months
            else Period(date(period.start.year, (period.start.month - 1) // months * months + 1, 1), months)
            for label, period in found.items()
        }
    if (
        len(dates) == 1
        and not is_on(dates[0], (7, 1))
        and (dates[0].month, dates[0].day) not in ((1, 1), (12, 31))
    ):
        reading.findings.note("year-dated", date=dates[0])
    return found


def _when(period: Period, day: tuple[int, int] | None, reading: Reading) -> When:
    start, table = period.start, reading.table
    if reading.table.stock:
        start = date(start.year, *day) if day and period.months == 12 else start
        start += timedelta(days=(start.month, start.day) == (12, 31))
        if reading.day == NEW_YEAR:
            is_usual = (start.month, start.day) == NEW_YEAR
        else:  # a bare year is taken to be on the study's day
            is_usual = is_on(start, reading.day) or (period.months == 12 and not day)
        if is_usual:
            return start.year, None, None, None, None
        return start.year if table.has("reference_date") else None, start, None, None, None
    if period.months in (0, 12):
        return start.year, None, None, None, None
    if not table.has("half") and not table.additive:
        return None, None, None, None, None
    if period.months == 6 and table.has("half"):
        return start.year, None, 1 + start.month // 7, None, None
    return start.year, None, None, start.month, period.months


def _titles(sheet: Sheet, reading: Reading) -> list[str]:
    """The titles, each up to any part such as `Last modified`, whose dates are not those of the figures."""
    parts = (re.split(r"\t|\s{2,}|;\s", title) for title in sheet.titles if "http" not in title)
    kept = (" ".join(takewhile(lambda part: not reading.vocabulary.is_note(part), own)) for own in parts)
    return list(filter(None, kept))


def _stated_day(sheet: Sheet, years: set[int], reading: Reading) -> tuple[int, int] | None:
    """The month and day to which a file's stocks refer, where its periods are bare years."""
    if reading.options.day:
        stated = date.fromisoformat(f"2001-{reading.options.day}")
        return stated.month, stated.day
    clues = {
        "metadata": [label for one in sheet.having("day") for label in one.named],
        "measure": [spellings(label)[0] for one in sheet.having("measure") for label in one.named],
        "heading": [one.named[0] for one in sheet.having("across") if len(one.named) == 1],
        "title": [
            *(without_later_dates(t, max(years, default=0)) for t in _titles(sheet, reading)),
            *(one.heading for one in sheet.having("period")),
        ],
    }
    stated_in = {
        where: {d for text in texts for d in days_in(text, reading.vocabulary)}
        for where, texts in clues.items()
    }
    where, days = next(((where, days) for where, days in stated_in.items() if days), ("", set()))
    if (1, 1) in days or not days:
        return None
    if len(days) > 1:
        raise UnreadableError(
            f"its {where} gives several dates. Say which applies with {option('day', 'MM-DD')}."
        )
    month, day = days.pop()
    reading.findings.note("day-stated", clue=where, day=day, month=month, option=option("day", "MM-DD"))
    return month, day


def _implied(sheet: Sheet, reading: Reading) -> int:
    """The one year of a file that has no column for it."""
    if reading.options.year:
        return reading.options.year
    titles = _titles(sheet, reading)
    middles = set(map(int, re.findall(r"(?i)\bmid[- ]?(\d{4})", " ".join([sheet.name, *titles]))))
    named = years_in(sheet.name)
    clues = {
        "sheet_name": (named & middles) or named,
        "mid-year": middles if len(middles) == 1 else set(),
        "title": {year for title in titles if days_in(title, reading.vocabulary) for year in years_in(title)},
        "titles": {year for title in titles for year in years_in(title)},
        "name": years_in(reading.stem),
    }
    where, years = next(((where, years) for where, years in clues.items() if years), ("", set()))
    if len(years) != 1:
        raise UnreadableError(f"does not say which year it is about. Give {option('year', 'YEAR')}.")
    reading.findings.note("year", about=min(years), clue=where, option=option("year", "YEAR"))
    return min(years)
