"""The day of the year on which a study counts its people."""

from datetime import date

import polars as pl

Day = tuple[int, int]
"""A month and a day."""

NEW_YEAR: Day = (1, 1)


def is_on(when: date, day: Day) -> bool:
    """Whether a count is on that day or next to it, as 30 June is to 1 July."""
    return abs(_number((when.month, when.day)) - _number(day)) <= 1


def share_of_year(day: Day) -> float:
    """How much of the year has gone by that day."""
    return _number(day) / 366


def in_words(day: Day) -> str:
    """Such as "30 June"."""
    months = "January February March April May June July August September October November December"
    return f"{day[1]} {months.split()[day[0] - 1]}"


def on_usual_day(population: pl.DataFrame) -> tuple[pl.DataFrame, Day]:
    """With no count on 1 January, the day with the most counts takes its place, and they lose their dates."""
    dates = population["reference_date"]
    if dates.is_empty() or dates.has_nulls():
        return population, NEW_YEAR
    counted = population.select("territory_id", "reference_date").unique()["reference_date"]
    month, day = min(counted.dt.strftime("%m-%d").mode()).split("-")
    usual = int(month), int(day)
    is_other = ~pl.col("reference_date").is_in([when for when in dates.unique() if is_on(when, usual)])
    return population.with_columns(pl.when(is_other).then("reference_date")), usual


def _number(day: Day) -> int:
    return (date(2000, *day) - date(2000, 1, 1)).days
