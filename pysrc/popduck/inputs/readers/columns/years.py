"""Which year each row is about: a stock's 1 January, or the year or half-year of a flow."""

from datetime import date, timedelta

import polars as pl

from popduck.inputs.readers.columns.labelled import note_dropped, refuse_labels
from popduck.inputs.readers.days import NEW_YEAR, in_words, is_on
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.labels.periods import Period, days_in, read_periods, serial_date, years_in
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet

_STOCKS = ("population", "published_population")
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
    one = max(given, key=lambda field: len(field.labels), default=None)
    if one is None or not one.named:
        one = sheet.plus("", str(_implied(sheet, reading)), "period").fields[-1]
    found = _read(sheet, one, reading)
    totals = [label for label in one.named if label not in found and reading.vocabulary.is_total(label)]
    note_dropped(totals, "years are not added up", reading)
    unread = set(one.labels) - set(found) - set(totals)
    blank = sheet.having("territory") and sheet.having("territory")[0].where(
        lambda label: reading.vocabulary.is_total(label or "")
    )
    if (
        None in unread
        and isinstance(blank, pl.Series)
        and (blank | ~one.where(lambda label: label is None)).all()
    ):
        unread.remove(None)  # a row of totals under the table
    refuse_labels(
        sheet,
        one,
        unread,
        lambda label: f"{label} is not a year or a date." if label != "''" else "the year is empty.",
        reading,
    )

    day = _stated_day(sheet, reading) if reading.table.name in _STOCKS else None
    when = {label: _when(period, day, reading) for label, period in found.items()}
    note_dropped(
        [label for label in when if when[label][0] is None],
        f"the study counts people on {in_words(reading.day)}"
        if reading.table.name in _STOCKS
        else f"{reading.table.name} is by whole years",
        reading,
    )
    if reading.table.name in _STOCKS and any(when[key][0] == found[key].start.year + 1 for key in found):
        reading.findings.note("december", "Counts at 31 December are filed under the next 1 January.")
    rows = [when.get(label or "", (None,) * 5) for label in one.labels]
    frame = pl.DataFrame(rows, schema=_SCHEMA, orient="row")[one.index]
    for exact in sheet.having("reference_date"):
        dates = _read(sheet, exact, reading)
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


def _read(sheet: Sheet, one: Field, reading: Reading) -> dict[str, Period]:
    serials = {label: period for label in one.named if (period := serial_date(label))}
    return serials | read_periods(one.named, reading.vocabulary)


def _when(period: Period, day: tuple[int, int] | None, reading: Reading) -> When:
    start, names = period.start, [column.name for column in reading.table.columns]
    if reading.table.name in _STOCKS:
        start = date(start.year, *day) if day and period.months == 12 else start
        start += timedelta(days=(start.month, start.day) == (12, 31))
        if reading.day == NEW_YEAR:
            is_usual = (start.month, start.day) == NEW_YEAR
        else:  # a bare year is taken to be on the study's day
            is_usual = is_on(start, reading.day) or (period.months == 12 and not day)
        if is_usual:
            return start.year, None, None, None, None
        return start.year if "reference_date" in names else None, start, None, None, None
    if period.months in (0, 12):
        return start.year, None, None, None, None
    if "half" not in names and not reading.table.additive:
        return None, None, None, None, None
    if period.months == 6 and "half" in names:
        return start.year, None, 1 + start.month // 7, None, None
    return start.year, None, None, start.month, period.months


def _titles(sheet: Sheet, reading: Reading) -> list[str]:
    return [title for title in sheet.titles if not reading.vocabulary.is_note(title) and "http" not in title]


def _stated_day(sheet: Sheet, reading: Reading) -> tuple[int, int] | None:
    """The month and day to which a file's stocks refer, where its periods are bare years."""
    if reading.options.day:
        stated = date.fromisoformat(f"2001-{reading.options.day}")
        return stated.month, stated.day
    texts = [*_titles(sheet, reading), *(one.heading for one in sheet.having("period"))]
    days = {day for text in texts for day in days_in(text, reading.vocabulary)}
    if (1, 1) in days or not days:
        return None
    if len(days) > 1:
        raise UnreadableError(
            f"its titles give several dates. Say which applies with {option('day', 'MM-DD')}."
        )
    month, day = days.pop()
    reading.findings.note(
        "day",
        f"By its title, counts refer to day {day} of month {month}. "
        f"Change that with {option('day', 'MM-DD')}.",
    )
    return month, day


def _implied(sheet: Sheet, reading: Reading) -> int:
    """The one year of a file that has no column for it."""
    if reading.options.year:
        return reading.options.year
    titles = _titles(sheet, reading)
    clues = {
        "its sheet's name": years_in(sheet.name),
        "its title": {
            year for title in titles if days_in(title, reading.vocabulary) for year in years_in(title)
        },
        "its titles": {year for title in titles for year in years_in(title)},
        "its name": years_in(reading.stem),
    }
    where, years = next(((where, years) for where, years in clues.items() if years), ("", set()))
    if len(years) != 1:
        raise UnreadableError(f"does not say which year it is about. Give {option('year', 'YEAR')}.")
    reading.findings.note(
        "year", f"Taken to be about {min(years)}, from {where}. Change that with {option('year', 'YEAR')}."
    )
    return min(years)
