"""A fictional country of any size, with the tables and the spread of sizes of Spain's municipalities."""

from pathlib import Path

import numpy as np
import polars as pl

_PER_PROVINCE = 156
_YEARS, _YEARS_WITH_AGES = range(1998, 2019), range(2012, 2019)
_SEXES = ["male", "female"]
_GROUPS = [*(f"{age}-{age + 4}" for age in range(0, 100, 5)), "100+"]
STUDY = """
name = "Synthetic country (fictional)"

[projections.province]
level = "province"
base_year = 2018
horizon = 2043
scenarios = ["low", "medium", "high"]

[projections.municipal]
level = "municipality"
base_year = 2018
horizon = 2043
scenarios = ["low", "medium", "high"]
control = "province"
"""


def write(folder: Path, municipalities: int) -> Path:
    """Write the study, and return its folder."""
    random = np.random.default_rng(2018)
    towns = [f"M{number:06}" for number in range(municipalities)]
    parents = [f"P{number // _PER_PROVINCE:03}" for number in range(municipalities)]
    tree = [("XX", "country", None), *((key, "province", "XX") for key in sorted(set(parents)))]
    tree += [(town, "municipality", parent) for town, parent in zip(towns, parents, strict=True)]
    territories = pl.DataFrame(tree, ["territory_id", "level", "parent_id"], orient="row")

    size = 5 + random.lognormal(6.4, 1.85, (municipalities, 1))
    size = size * np.exp(random.normal(0, 0.015, (municipalities, 1)) * np.arange(len(_YEARS)))
    shape = np.exp(-(((np.arange(2.5, 105, 5) - 40) / 42) ** 4))
    people = random.poisson(size[..., None, None] * shape / shape.sum() / 2, (*size.shape, 2, len(_GROUPS)))
    cells = _crossed(territory_id=towns, year=list(_YEARS), sex=_SEXES, age=_GROUPS)
    population = (
        cells.with_columns(
            pl.when(pl.col("year") >= _YEARS_WITH_AGES[0]).then("age"), population=people.ravel()
        )
        .group_by(cells.columns, maintain_order=True)
        .sum()
    )
    by_province = (
        population.join(territories, on="territory_id")
        .filter(pl.col("year") < _YEARS[-1])
        .group_by("year", "sex", territory_id="parent_id")
        .agg(pl.sum("population"))
    )
    age, years = pl.col("age"), list(_YEARS[:-1])
    tables = {
        "territories": territories.with_columns(name="territory_id"),
        "population": population,
        "births": by_province.select(pl.exclude("population"), births=pl.col("population") * 9 // 1000),
        "deaths": by_province.select(pl.exclude("population"), deaths=pl.col("population") // 100),
        "mortality": _crossed(territory_id=["XX"], year=years, sex=_SEXES, age=list(range(100))).with_columns(
            rate=2e-4 + 1.5e-5 * (0.105 * age - 0.015 * (pl.col("year") - years[0])).exp()
        ),
        "fertility": _crossed(territory_id=["XX"], year=years, age=list(range(15, 50))).with_columns(
            rate=0.095 * (-(((age - 31) / 8) ** 2)).exp()
        ),
    }
    (folder / "data").mkdir(parents=True)
    for name, table in tables.items():
        table.write_parquet(folder / "data" / f"{name}.parquet")
    (folder / "study.toml").write_text(STUDY)
    return folder


def add_schools(folder: Path, count: int) -> None:
    """Give a study that many schools of six grades, with ten years of rolls. Large towns get more."""
    random, data = np.random.default_rng(count), folder / "data"
    people = pl.read_parquet(data / "population.parquet").filter(year=_YEARS[-1])
    towns = people.group_by("territory_id", maintain_order=True).agg(pl.sum("population"))
    chances = towns["population"] / towns["population"].sum()
    ids = [f"S{number:05}" for number in range(count)]
    schools = {
        "school_id": ids,
        "name": ids,
        "territory_id": random.choice(towns["territory_id"], count, p=chances),
    }
    pl.DataFrame(schools).with_columns(capacity=300).write_csv(data / "schools.csv")
    rolls = _crossed(school_id=ids, year=list(_YEARS[-10:]), grade=list(range(1, 7)))
    first = np.repeat(random.choice([0, 0, 6], count), 60)
    pupils = random.poisson(np.repeat(random.uniform(10, 70, count), 60))
    rolls.with_columns(pl.col("grade") + first, pupils=pupils).write_csv(data / "school_rolls.csv")


def add_households(folder: Path) -> None:
    """Give every town a count of households in two years, with fewer people in each at the second."""
    people = pl.read_parquet(folder / "data/population.parquet")
    counted = people.filter(pl.col("year").is_in([_YEARS_WITH_AGES[0], _YEARS[-1]]))
    size = 2.6 - 0.02 * (pl.col("year").first() - _YEARS_WITH_AGES[0])
    households = counted.group_by("territory_id", "year").agg(households=(pl.sum("population") / size).ceil())
    households.write_parquet(folder / "data/households.parquet")


def _crossed(**columns: list[str] | list[int]) -> pl.DataFrame:
    frames = [pl.DataFrame({name: values}) for name, values in columns.items()]
    crossed = frames[0]
    for frame in frames[1:]:
        crossed = crossed.join(frame, how="cross", maintain_order="left_right")
    return crossed
