"""Back-tests of schools and households: `python -m benchmarks.accuracy Planning`."""

import shutil
from pathlib import Path

import numpy as np
import polars as pl

import popduck
from benchmarks import SHARED
from popduck.building.trials import build_only
from popduck.database.lists import matrix
from popduck.database.preparing import study_tables
from popduck.demography.headship import STANDARD, faded
from popduck.inputs.loading import load_inputs
from popduck.study import load_study

SCHOOL_ORIGINS = (2015, 2017, 2019)
HOUSEHOLD_TESTS = {
    "colorado": [(2001, 2011), (2004, 2014), (2009, 2014)],
    "connecticut": [(2000, 2018)],
    "south-africa": [(2011, 2016)],
}
"""Connecticut's count of 2010 cannot be compared with the others."""

# Schools that were open both in the base year and in the year that is scored.
_SCHOOLS = """
    with counted as (
        select school_id, year, sum(pupils) as pupils from popduck_input.school_rolls group by all
    )
    select base_year, places.year - base_year as years_ahead, count(*) as schools,
        100 * median(abs(places.pupils / truth.pupils - 1)) as error,
        100 * median(abs(base.pupils / truth.pupils - 1)) as no_change,
        error / no_change as ratio,
        100 * avg((truth.pupils between lower_80 and upper_80)::int) as coverage
    from school_places as places
    join projections using (projection, scenario)
    join counted as truth using (school_id, year)
    join counted as base on base.school_id = places.school_id and base.year = base_year
    where years_ahead in (1, 3, 5)
    group by grouping sets ((base_year, years_ahead), (years_ahead))
    order by years_ahead, base_year
"""
_HOUSEHOLDS = """
    with counted as (
        select territory_id, year, sum(households) as households from popduck_input.households
        where not is_margin group by all
    ),
    people as (
        select territory_id, year, sum(population) as people, sum_by_age(list(ages)) as ages
        from popduck_work.stocks where is_default and ages is not null group by all
    )
    select base_year, horizon, headship.rates, headship.limit_rates, later.ages, truth.households as truth,
        base.households * later.people / earlier.people as constant_size, homes.households as projected,
        truth.households between homes.households_lower_80 and homes.households_upper_80 as is_within, width
    from popduck_work.counted_headship as headship
    join projections using (projection)
    join projected_dwellings as homes using (projection, scenario, territory_id)
    join popduck_work.household_runs using (projection, scenario, territory_id, year)
    join counted as truth using (territory_id, year)
    join people as later using (territory_id, year)
    join counted as base on base.territory_id = headship.territory_id and base.year = base_year
    join people as earlier on earlier.territory_id = headship.territory_id and earlier.year = base_year
    where homes.year = horizon
"""


def build(name: str, periods: list[tuple[int, int]], folder: Path) -> Path:
    """A study with its schools or households, and a projection for each period."""
    source = SHARED / "studies" / name
    shutil.copytree(source / "data", folder / "data", copy_function=shutil.copyfile)
    for table in ("households", "schools", "school_rolls"):
        for file in source.glob(f"later/{table}.csv"):
            shutil.copyfile(file, folder / "data" / file.name)
    (folder / "study.toml").write_text(
        "".join(
            f'[projections.from_{base}]\nlevel = "place"\nbase_year = {base}\nhorizon = {horizon}\n'
            for base, horizon in periods
        )
    )
    study, wanted = load_study(folder), ["school_places", "projected_dwellings", "projections"]
    build_only(wanted, study_tables(study, load_inputs(study)), folder / "built.duckdb", lambda _: None)
    return folder / "built.duckdb"


def school_errors(folder: Path) -> pl.DataFrame:
    """Median errors in percent, by origin and years ahead. A row with no origin is for them all."""
    database = build("new-hampshire", [(year, year + 5) for year in SCHOOL_ORIGINS], folder)
    with popduck.connect(database) as connection:
        return pl.DataFrame(connection.sql(_SCHOOLS).pl())


def household_errors(name: str, folder: Path) -> pl.DataFrame:
    """Median errors in percent for each period: given the true people by age, and with the projected ones."""
    with popduck.connect(build(name, HOUSEHOLD_TESTS[name], folder)) as connection:
        rows = connection.sql(_HOUSEHOLDS).pl()
    years = (rows["horizon"] - rows["base_year"]).to_numpy()[:, None]
    rates = faded(matrix(rows["rates"]), matrix(rows["limit_rates"]), years)
    rows = rows.with_columns(given=(rates * matrix(rows["ages"])).sum(axis=1))
    truth = pl.col("truth")
    errors = rows.group_by("base_year", "horizon").agg(
        (pl.col("constant_size", "given", "projected") / truth - 1).abs().median() * 100,
        given_coverage=100 * ((pl.col("given") / truth).log().abs() < pl.col("width")).mean(),
        coverage=100 * pl.mean("is_within"),
    )
    return pl.DataFrame(errors.sort("base_year").select(pl.lit(name).alias("study"), pl.all()))


def standard_headship() -> dict[int, float]:
    """The figures of `STANDARD`."""
    source = SHARED / "studies/south-africa"

    def by_age(rows: pl.DataFrame, name: str) -> np.ndarray:
        rows = rows.filter(year=2011)
        first = rows["age"].str.extract(r"(\d+)").cast(int)
        return np.bincount(np.searchsorted([*STANDARD], first, side="right"), rows[name])[1:]

    heads = by_age(pl.read_csv(source / "later/households.csv"), "households")
    people = by_age(pl.read_parquet(source / "data/population.parquet"), "population")
    return dict(zip(STANDARD, (heads / people).round(3).tolist(), strict=True))


def tables(scratch: Path) -> dict[str, pl.DataFrame]:
    """By title."""
    households = pl.concat(household_errors(name, scratch / name) for name in HOUSEHOLD_TESTS)
    standard = pl.DataFrame({str(age): [f"{rate:.3f}"] for age, rate in standard_headship().items()})
    return {"Schools": school_errors(scratch / "schools"), "Households": households, "Headship": standard}
