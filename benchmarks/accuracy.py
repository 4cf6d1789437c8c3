"""Prints the tables of docs/accuracy.md: `python -m benchmarks.accuracy [STUDY ...]`, by default all."""

import sys
import tempfile
from pathlib import Path

import polars as pl

import popduck
from benchmarks import offices, planning
from benchmarks.backtests import STUDIES, Trial, build
from popduck.database.connection import literal

TESTS = {
    "Málaga": [(2008, 2018), (2012, 2022), (2017, 2022)],
    "Bavaria": [(2008, 2018), (2012, 2022), (2015, 2025)],
    "Sweden": [(1981, 1991), (1991, 2001), (2001, 2011), (2006, 2016)],
    "Spain's provinces": [(2013, 2018)],
    "Spain's municipalities": [(2008, 2018), (2013, 2018)],
    "Australia": [(2001, 2011), (2006, 2016)],
    "England": [(2011, 2020)],
    "Finland": [(2006, 2016), (2016, 2026)],
    "Brazil": [(2000, 2010)],
}
TEN = ("Málaga", "Bavaria", "Sweden")
GIVEN = {
    "Málaga": [(2012, 2022)],
    "Bavaria": [(2013, 2018), (2012, 2022)],
    "Spain's municipalities": [(2008, 2018), (2013, 2018)],
    "Australia": [(2006, 2016)],
    "England": [(2011, 2020)],
}
"""The tests that are also run with the true figures of the areas above."""
_WITHOUT_AGES = {("Spain's municipalities", 2008), ("Australia", 2001), ("Australia", 2006)}

# Only territories with an unbroken series are scored. Australia's REST is a sum of tiny areas.
_ERRORS = """
    select errors.*,
        if(is_published, 'published', regexp_extract(projection, '([a-z_]+)_[0-9]', 1)) as method,
        control is not null as is_given,
        ours.old, observed.old as true_old,
        observed.school between ages.lower_80 and ages.upper_80 as school_within
    from projection_errors as errors
    left join projections using (projection, scenario)
    join popduck_work.observed_figures as observed using (territory_id, year)
    left join (select series as projection, * from popduck_work.projected_figures) as ours
        using (projection, territory_id, year)
    left join (from projection_age_intervals where age_group = 'school') as ages
        using (projection, territory_id, year)
    where errors.level = $level and territory_id != 'REST'
        and (year = horizon or (is_published and years_ahead >= 9))
        and territory_id in (
            select territory_id from popduck_work.observed_stocks group by all
            having count(distinct year) = (select count(distinct year) from popduck_input.population)
        )
"""


def _trials(name: str) -> list[Trial]:
    free = [(method, *years, False) for years in TESTS[name] for method in ("components", "auto")]
    free += [("trajectories", *years, False) for years in TESTS[name] if name in TEN]
    given = [
        (method, *years, True)
        for years in GIVEN.get(name, [])
        for method in (
            "constant_share",
            "shares",
            "components",
            "auto",
            *["housing_led"] * (name == "England"),
        )
    ]
    return [each for each in free + given if each[0] != "components" or (name, each[1]) not in _WITHOUT_AGES]


def scores(name: str, scratch: Path, with_trajectories: bool = True) -> pl.DataFrame:
    """A row for each test and method, with errors and coverage in percent."""
    trials = [trial for trial in _trials(name) if with_trajectories or trial[0] != "trajectories"]
    with popduck.connect(build(name, trials, scratch)) as connection:
        errors = pl.DataFrame(connection.sql(_ERRORS.replace("$level", literal(STUDIES[name][1]))).pl())
    return errors.group_by("projection", "method", "is_given", study=pl.lit(name)).agg(
        test=pl.format("{}, {} to {}", pl.lit(name), pl.first("base_year"), pl.first("year")),
        error=pl.col("percent_error").abs().median(),
        half_trend=pl.col("half_trend_error").abs().median(),
        ages=pl.median("age_structure_error"),
        in_80=100 * pl.mean("is_within_80"),
        in_95=100 * pl.mean("is_within_95"),
        range_score=pl.mean("range_score"),
        school_in_80=100 * pl.mean("school_within"),
        old=100 * (pl.sum("old") / pl.sum("true_old") - 1).abs(),
    )


def overall(found: pl.DataFrame) -> pl.DataFrame:
    """A row for each method, over the ten tests with no control."""
    return (
        found.filter(~pl.col("is_given"), pl.col("study").is_in(TEN))
        .group_by("method")
        .agg(
            (pl.col("error") / pl.col("half_trend")).log().mean().exp().alias("over_half_trend"),
            pl.mean("in_80", "in_95", "range_score", "school_in_80", "old"),
        )
    )


def _beside_offices(names: list[str], scratch: Path) -> dict[str, pl.DataFrame]:
    found = pl.concat(offices.scores(name, scratch) for name in names)
    return {"Beside the offices": found, "Beside the offices: three tests together": offices.overall(found)}


def _beside_half_trend(names: list[str], scratch: Path) -> dict[str, pl.DataFrame]:
    found = pl.concat(scores(name, scratch) for name in names).sort("test", "projection")
    free, given = (found.filter(pl.col("method") != "published", is_given=each) for each in (False, True))
    return {
        "With no control: the ten tests together": overall(found),
        "With no control: median error of totals": free.pivot(
            "method", index=["test", "half_trend"], values="error"
        ),
        "With no control: ranges": free.select(
            "test", "method", "in_80", "in_95", "range_score", "school_in_80"
        ),
        "Published forecasts": found.filter(method="published").select("projection", "error"),
        "Given the areas: median error of totals": given.pivot("method", index="test", values="error"),
        "Given the areas: median error by sex and age": given.pivot("method", index="test", values="ages"),
        "Given the areas: within the 80% range": given.pivot("method", index="test", values="in_80"),
    }


def main(names: list[str]) -> None:
    tables: dict[str, pl.DataFrame] = {}
    with tempfile.TemporaryDirectory(prefix="popduck-") as scratch:
        for known, compare in ((offices.OFFICES, _beside_offices), (TESTS, _beside_half_trend)):
            if chosen := [name for name in known if name in names or not names]:
                tables |= compare(chosen, Path(scratch))
        if "Planning" in names or not names:
            tables |= planning.tables(Path(scratch))
    with pl.Config(
        tbl_formatting="MARKDOWN",
        tbl_hide_column_data_types=True,
        float_precision=2,
        tbl_width_chars=200,
        tbl_rows=-1,
        tbl_cols=-1,
        fmt_str_lengths=60,
    ):
        for title, table in tables.items():
            print(title, table, sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
