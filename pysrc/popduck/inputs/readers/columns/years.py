"""Which year each row is about: a stock's 1 January, or the year or half-year of a flow."""

import re
from calendar import monthrange
from datetime import date, timedelta
from itertools import pairwise, takewhile

import polars as pl

from popduck.inputs.readers.days import NEW_YEAR, Day, is_on
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import PLACE_ROLES
from popduck.inputs.readers.labels import periods
from popduck.inputs.readers.labels.periods import Period, days_in, is_unusable_period, years_in
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of

_COUNT_IN_DECEMBER = ("de", "fi", "pl", "pt", "sv")
_SCHEMA = {"year": pl.Int32, "reference_date": pl.Date} | dict.fromkeys(("half", "month", "months"), pl.Int32)

When = tuple[int | None, date | None, int | None, int | None, int | None]
"""A row of `_SCHEMA`. A flow of a month or a quarter has its first `month` and its length in `months`."""


def periods_of(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """The columns of `_SCHEMA`. The year is null in rows to leave out."""
    if any(re.search(r"\(cohort \d+x\d+\)", title) for title in sheet.titles):
        raise UnreadableError("is by cohort, so its years are years of birth. Download the period table.")
    given = [one for one in (*sheet.having("period"), *sheet.having("reference_date")) if one.named]
    one = given[0] if given else Field("", sheet.constant(str(_implied(sheet, reading))))
    for part in sheet.having("month", "quarter")[:1]:
        one = _with_part(one, part, reading)
    found = _usable(sheet, one, reading)
    if reading.is_stock:
        day = _stated_day(sheet, found, reading)
        when = _stocks({label: _counted_on(period, day, reading) for label, period in found.items()}, reading)
    else:
        found = _dated_flows(found, reading) if reading.table.additive else found
        when = {label: _flow(period, reading) for label, period in found.items()}
    unused = [label for label in when if when[label][0] is None]
    why = "other_day" if reading.is_stock else "whole_years"
    reading.note_dropped(unused, why, day=reading.day or NEW_YEAR, table=reading.table.name)

    frame = _by_row(one, when)
    for exact in sheet.having("reference_date"):
        when = _stocks({label: period.start for label, period in _read(exact, reading).items()}, reading)
        reading.refuse_labels(sheet, exact, set(exact.named) - set(when), "is not a date.")
        own = _by_row(exact, when)
        frame = frame.with_columns(own["reference_date"], own["year"].fill_null(frame["year"]))
    return frame


def _by_row(one: Field, when: dict[str, When]) -> pl.DataFrame:
    rows = [when.get(label or "", (None,) * len(_SCHEMA)) for label in one.labels]
    return pl.DataFrame(rows, _SCHEMA, orient="row")[one.index]


def _usable(sheet: Sheet, one: Field, reading: Reading) -> dict[str, Period]:
    """The labels that are periods. Totals, and changes over the years beside them, are left out."""
    found, is_total = _read(one, reading), reading.vocabulary.is_total
    unread = [label for label in one.named if label not in found]
    totals = [n for n in unread if is_total(n) or (found and not one.heading and is_unusable_period(n))]
    reading.note_dropped(totals, "sum_of_years")
    cure = option("labels", f'"{one.called}:LABEL=YEAR"')
    reading.refuse_labels(sheet, one, {*unread} - {*totals}, f"is not a year or a date. Use {cure}.")
    if None in one.labels:  # only a row of totals under the table needs no year
        places = sheet.filter(one.is_in([None])).having(*PLACE_ROLES)
        if not places or not all(is_total(label or "") for label in places[0].labels):
            reading.refuse_labels(sheet, one, [None], "is empty.")
    # The Human Mortality Database counts twice where a border moves: 1959- before, and 1959+ after.
    replaced = [label for label in found if label.endswith("-") and f"{label[:-1]}+" in found]
    reading.note_dropped(replaced, "former_borders")
    return {label: period for label, period in found.items() if label not in replaced}


def _read(one: Field, reading: Reading) -> dict[str, Period]:
    """`01/07/2020` is read day first only if the other dates, the language or the option `day` say so."""
    serials = {label: period for label in one.named if (period := periods.serial_date(label))}
    first, *others = orders = periods.date_orders(one.named, reading.vocabulary)
    if not others or first == others[0] or not (reading.is_stock or reading.table.additive):
        return serials | first
    days = [{f"{period.start:%m-%d}" for period in found.values()} for found in orders]
    for found, own in zip(orders, days, strict=True):
        is_regular = len(own) > 2 and len({day[3:] for day in own}) == 1  # the same day of several months
        if reading.options.day in own or (is_regular and not reading.options.day):
            return serials | found
    if reading.is_spanish or reading.vocabulary.language or (len(days[0]) == 1 and not reading.is_stock):
        return serials | first
    label = next(label for label in first if first[label] != others[0].get(label))
    a, b = (f"{found[label].start:%m-%d}" for found in orders)
    raise UnreadableError(f"{label!r} could have the day or the month first.", day=f"{a} or {b}")


def _with_part(years: Field, part: Field, reading: Reading) -> Field:
    """A column of years and one of months or quarters as one, in which a total is the whole year."""
    suffixes = [
        label and periods.part_of_year(label, part.role or "", reading.vocabulary) for label in part.labels
    ]
    found = periods.read_periods(years.named, reading.vocabulary)
    bare = {label: str(period.start.year) for label, period in found.items() if period.months == 12}
    both = years.spread([bare.get(n or "") for n in years.labels]) + part.spread(suffixes)
    return Field(years.heading, both.fill_null(years.texts), "period")


def _dated_flows(found: dict[str, Period], reading: Reading) -> dict[str, Period]:
    """Dates that are a month, a quarter or half a year apart stand for those periods, and not for years."""
    dates = sorted({period.start for period in found.values() if not period.months})
    gaps = [12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(dates)]
    if (months := min(gaps, default=12)) in (1, 3, 6):
        firsts = {day: date(day.year, (day.month - 1) // months * months + 1, 1) for day in dates}
        return {n: one if one.months else Period(firsts[one.start], months) for n, one in found.items()}
    if len(dates) == 1 and f"{dates[0]:%m-%d}" not in ("01-01", "06-30", "07-01", "07-02", "12-31"):
        reading.note("year-dated", date=dates[0])
    return found


def _counted_on(period: Period, day: Day | None, reading: Reading) -> date:
    """A count of a month or a quarter is at its start, or at its end if `day` is the last of a month."""
    start = period.start
    if period.months == 12:  # with no day, a bare year is taken to be on the study's
        return date(start.year, *(day or reading.day or NEW_YEAR))
    if period.months and day and day[1] >= monthrange(2001, day[0])[1]:
        month = start.month + period.months - 1
        return date(start.year, month, monthrange(start.year, month)[1])
    return start


def _stocks(dates: dict[str, date], reading: Reading) -> dict[str, When]:
    """A count on another day than the study's is dated or, in a table that has no dates, left out."""
    if any((when.month, when.day) == (12, 31) for when in dates.values()):
        reading.note("december")
    dates = {label: when + timedelta((when.month, when.day) == (12, 31)) for label, when in dates.items()}
    is_dated, days = reading.table.has("reference_date"), {(when.month, when.day) for when in dates.values()}
    usual = NEW_YEAR if is_dated else reading.day or min(days, default=NEW_YEAR)
    found: dict[str, When] = {}
    for label, when in dates.items():
        is_usual = (when.month, when.day) == usual if usual == NEW_YEAR else is_on(when, usual)
        is_kept = is_usual or is_dated or not reading.table.stock
        found[label] = (when.year if is_kept else None, None if is_usual else when, None, None, None)
    return found


def _flow(period: Period, reading: Reading) -> When:
    start, table = period.start, reading.table
    if period.months in (0, 12):
        return start.year, None, None, None, None
    if period.months == 6 and table.has("half"):
        return start.year, None, 1 + start.month // 7, None, None
    return start.year if table.has("half") or table.additive else None, None, None, start.month, period.months


def _titles(sheet: Sheet, reading: Reading) -> list[str]:
    """The titles, each up to any part such as `Last modified`, whose dates are not those of the figures."""
    parts = (re.split(r"\t|\s{2,}|;\s", title) for title in sheet.titles if "http" not in title)
    kept = (" ".join(takewhile(lambda part: not reading.vocabulary.is_note(part), own)) for own in parts)
    return list(filter(None, kept))


def _stated_day(sheet: Sheet, found: dict[str, Period], reading: Reading) -> Day | None:
    """The month and day to which a file's stocks refer, where its periods are not dates."""
    if reading.options.day:
        return int(reading.options.day[:2]), int(reading.options.day[-2:])
    lengths, cure = {period.months for period in found.values()} - {0}, option("day", "MM-DD")
    last = max((period.start.year for period in found.values()), default=0)
    titles = [periods.without_later_dates(title, last) for title in _titles(sheet, reading)]
    clues = {
        "metadata": sheet.labels("day"),
        "measure": [*map(label_of, sheet.labels("measure"))],
        "heading": [one.named[0] for one in sheet.having("across") if len(one.named) == 1],
        "title": titles + [one.heading for one in sheet.having("period")],
        "": [periods.without_later_dates(note, last) for note in sheet.notes],
    }
    for where, texts in clues.items() if lengths else ():
        days = {day for text in texts for day in days_in(text, reading.vocabulary)}
        if NEW_YEAR in days:
            return NEW_YEAR
        if len(days) > 1 and where:
            raise UnreadableError(f"its {where} gives several dates.", day="MM-DD")
        if days & {(6, 30), (7, 1), (12, 31)} and not where and reading.table.stock:
            raise UnreadableError("only its footnotes mention a day, which may be the count's.", day="MM-DD")
        if days and where:
            month, day = days.pop()
            reading.pin(day=f"{month:02}-{day:02}")
            reading.note("day-stated", clue=where, day=day, month=month, option=cure)
            return month, day
    is_at_start = reading.is_spanish or reading.vocabulary.language == "da"  # as these offices always count
    if lengths & {3, 6} and not is_at_start:
        raise UnreadableError("may count at the start or at the end of each period.", day="01-01 or 12-31")
    if 1 in lengths and not is_at_start:
        reading.note("day-months", option=option("day", "12-31"))
    elif 12 in lengths and reading.table.stock and reading.vocabulary.language in _COUNT_IN_DECEMBER:
        reading.note("day-unstated", day=reading.day or NEW_YEAR, option=cure)
    return None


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
        raise UnreadableError("does not say which year it is about.", year="YEAR")
    reading.pin(year=min(years))
    reading.note("year", about=min(years), clue=where, option=option("year", "YEAR"))
    return min(years)
