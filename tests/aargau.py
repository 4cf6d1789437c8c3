"""Writes the Swiss Federal Statistical Office's scenarios for Aargau as a study, by nationality."""

from pathlib import Path

import polars as pl

RESULTS = "reference/aargau/parameters_and_results.csv.gz"

# Each scenario starts from its own estimate of 1 January 2025.
_PROJECTION = """
[projections.{name}]
level = "canton"
base_year = 2025
horizon = 2056
scenarios = ["{name}"]
source = "{name}"
step = "probability"
migrants_exposed = true
birth_basis = "cohort"
male_share_at_birth = 0.5121951219512195
babies = {{ int = {{ ch = 0.25, int = 0.75 }} }}
"""
_KEYS = ["territory_id", "scenario", "year", "sex", "cohort_age"]


def read(file: Path) -> pl.DataFrame:
    """The office's parameters and results, with popduck's names for the keys."""
    return pl.read_csv(file).with_columns(
        scenario="scen",
        subgroup="nat",
        cohort_age="age",
        sex=pl.col("sex").replace({"m": "male", "f": "female"}),
    )


def write(folder: Path, published: pl.DataFrame) -> Path:
    """The canton's study, with the office's parameters as assumed tables."""
    rows = published.with_columns(territory_id=pl.lit("AG"))

    def by_scope(column: str, name: str) -> pl.DataFrame:
        return pl.concat(
            rows.select(*_KEYS, "subgroup", pl.col(column.format(scope)).alias(name), scope=pl.lit(label))
            for scope, label in (("int", "abroad"), ("nat", "country"))
        )

    # The oldest cohort holds the ages 99 and over, which are alike from then on.
    age = pl.when(age=100).then(pl.lit("99+")).otherwise((pl.col("age") - 1).cast(str))
    tables = {
        "territories": pl.DataFrame({"territory_id": ["AG"], "name": ["Aargau"], "level": ["canton"]}),
        "population": rows.filter(pl.col("age") > 0, year=2025).select(
            "territory_id", "year", "sex", "subgroup", population="start_n", source="scenario", age=age
        ),
        "assumed_mortality": rows.select(*_KEYS, "subgroup", probability="mor"),
        "assumed_fertility": rows.filter(sex="female").select(*_KEYS, "subgroup", rate="birthrate"),
        "assumed_immigration": by_scope("imm_{}_n", "migrants"),
        "assumed_emigration": by_scope("emi_{}", "probability"),
        "assumed_transitions": rows.filter(subgroup="int").select(
            *_KEYS, from_subgroup="subgroup", to_subgroup=pl.lit("ch"), probability="acq"
        ),
    }
    (folder / "data").mkdir(parents=True)
    for name, table in tables.items():
        table.write_parquet(folder / "data" / f"{name}.parquet")
    projections = (_PROJECTION.format(name=name) for name in rows["scenario"].unique().sort())
    (folder / "study.toml").write_text('source = "reference"' + "".join(projections))
    return folder
