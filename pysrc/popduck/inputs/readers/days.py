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


def one_count_a_year(population: pl.DataFrame) -> pl.DataFrame:
    """Let one count stand for each territory and year. Its `reference_date` moves to `counted_on`.

    That is the count on the usual day: 1 January if any count is on it, or else the day that most have. A
    territory with none on that day takes the one nearest to it. Counts that do not stand keep their dates.
    """
    dates, day = population["reference_date"], pl.col("reference_date")
    if dates.null_count() == len(dates):
        return population.with_columns(counted_on=day)
    counts = population.select("source", "territory_id", "year", "reference_date").unique()
    usual = NEW_YEAR if dates.has_nulls() else _commonest(counts["reference_date"])
    away = (pl.date(2000, day.dt.month(), day.dt.day()) - date(2000, *usual)).dt.total_days().abs()
    standing = (
        counts.with_columns(away=away.fill_null(0))
        .filter(pl.col("away") <= pl.min("away").over("territory_id", "year") + 1)
        .sort("away", "reference_date")
        .unique(["source", "territory_id", "year"], keep="first")
        .select("source", "territory_id", "year", "reference_date", counted_on=day)
    )
    keys = ["source", "territory_id", "year", "reference_date"]
    rows = population.join(standing, keys, "left", nulls_equal=True, maintain_order="left")
    return rows.with_columns(pl.when(pl.col("counted_on").is_null()).then(day))


def study_day(population: pl.DataFrame, base_year: int | None) -> Day:
    """The day of most of the counts that stand, unless those of the `base_year` are on another."""
    if population["counted_on"].null_count() == population.height:
        return NEW_YEAR
    days = (
        population.filter(pl.col("reference_date").is_null())
        .select("territory_id", day=pl.coalesce("counted_on", pl.date("year", 1, 1)))
        .unique()["day"]
    )
    usual, in_base = _commonest(days), days.filter(days.dt.year() == (base_year or 0))
    if in_base.is_empty() or is_on(date(2000, *_commonest(in_base)), usual):
        return usual
    return _commonest(in_base)


def _commonest(dates: pl.Series) -> Day:
    month, day = min(dates.dt.strftime("%m-%d").mode()).split("-")
    return int(month), int(day)


def _number(day: Day) -> int:
    return (date(2000, *day) - date(2000, 1, 1)).days
