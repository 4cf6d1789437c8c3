"""Derives `seeds/standard` from the UN's World Population Prospects 2024, in the folder POPDUCK_SHARED.

Each figure is the median of the countries with a million people or more, in the five-year periods that start
from 1993 to 2013. The next period has the pandemic.
"""

import polars as pl

from benchmarks import SHARED
from popduck.inputs.shipped import PROJECT_DIR

FIRST, LAST = 1993, 2013


def _rates(name: str) -> pl.DataFrame:
    folder = SHARED / "reference" / "un_countries"
    countries = pl.read_parquet(folder / "history.parquet").filter(pl.col("population") >= 1e6)
    countries = countries.with_columns(
        year=pl.col("year") - 2,  # the period's middle year stands for it
        life_expectancy=pl.mean_horizontal("life_expectancy_male", "life_expectancy_female"),
    )
    rates = pl.read_parquet(folder / f"{name}.parquet").filter(pl.col("year").is_between(FIRST, LAST))
    rates = rates.with_columns(age=pl.col("age").str.extract(r"^(\d+)").cast(int))
    return rates.join(countries, on=["country_code", "year"])


def mortality() -> pl.DataFrame:
    """Death rates for every five years of the two sexes' mean life expectancy."""
    rates = _rates("mortality").with_columns(level=((pl.col("life_expectancy") / 5).round() * 5).cast(int))
    rates = rates.filter(pl.col("level").is_between(55, 80))
    return rates.group_by("level", "sex", "age").agg(pl.median("rate"))


def improvement() -> pl.DataFrame:
    """The yearly fall of the log death rate, where life expectancy had reached 70."""
    rates, keys = _rates("mortality"), ["country_code", "sex", "age"]
    pairs = rates.filter(pl.col("life_expectancy") >= 70, year=FIRST).join(rates.filter(year=LAST), on=keys)
    fall = (pl.col("rate") / pl.col("rate_right")).log() / (LAST - FIRST)
    return pairs.group_by("sex", "age").agg(fall=fall.median())


def fertility() -> pl.DataFrame:
    """Birth rates in the last period, for each half child of total fertility up to 2.5, and each
    child above.
    """
    total = pl.col("total_fertility")
    level = pl.when(total < 2.5).then((total * 2).round() / 2).otherwise(total.round()).clip(1.5, 5)
    rates = _rates("fertility").filter(pl.col("age").is_between(15, 45), year=LAST)
    return rates.group_by(level.alias("level"), "age").agg(pl.median("rate"), pl.median("life_expectancy"))


if __name__ == "__main__":
    for table in (mortality, improvement, fertility):
        rows = table().with_columns(pl.col(pl.Float64).round_sig_figs(4))
        rows.sort(pl.all()).write_csv(PROJECT_DIR / "seeds" / "standard" / f"{table.__name__}.csv")
