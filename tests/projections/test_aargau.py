"""The Swiss Federal Statistical Office's scenarios for a canton, by nationality."""

import polars as pl
import pytest

from shared_data import shared
from studies import write_study

# Each scenario starts from its own estimate of 1 January 2025.
PROJECTION = """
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


@pytest.fixture(scope="module")
def published():
    return pl.read_csv(shared("reference/aargau/parameters_and_results.csv.gz")).with_columns(
        territory_id=pl.lit("AG"),
        scenario="scen",
        subgroup="nat",
        cohort_age="age",
        sex=pl.col("sex").replace({"m": "male", "f": "female"}),
    )


def test_every_cell_of_every_scenario(published, built):
    keys = ["territory_id", "scenario", "year", "sex", "cohort_age"]

    def by_scope(prefix, suffix, name):
        return pl.concat(
            published.select(
                *keys, "subgroup", pl.col(f"{prefix}_{scope}{suffix}").alias(name), scope=pl.lit(label)
            )
            for scope, label in (("int", "abroad"), ("nat", "country"))
        )

    def study(folder):
        base = published.filter(pl.col("age") > 0, year=2025)
        tables = {
            # The oldest cohort holds the ages 99 and over, which are alike from then on.
            "population": base.select(
                "territory_id",
                "year",
                "sex",
                "subgroup",
                population="start_n",
                source="scenario",
                age=pl.when(pl.col("age") == 100)
                .then(pl.lit("99+"))
                .otherwise((pl.col("age") - 1).cast(str)),
            ),
            "assumed_mortality": published.select(*keys, "subgroup", probability="mor"),
            "assumed_fertility": published.filter(sex="female").select(*keys, "subgroup", rate="birthrate"),
            "assumed_immigration": by_scope("imm", "_n", "migrants"),
            "assumed_emigration": by_scope("emi", "", "probability"),
            "assumed_transitions": published.filter(subgroup="int").select(
                *keys, from_subgroup="subgroup", to_subgroup=pl.lit("ch"), probability="acq"
            ),
        }
        write_study(
            folder,
            'source = "reference"'
            + "".join(PROJECTION.format(name=name) for name in ("reference", "low", "high")),
            {"territories:territory_id,name,level": [("AG", "Aargau", "canton")]},
        )
        for name, table in tables.items():
            table.write_parquet(folder / "data" / f"{name}.parquet")
        return folder

    own = built("aargau", study).sql("select * replace (year - 1 as year) from projected_population").pl()
    both = published.join(own, on=["scenario", "year", "sex", "age", "subgroup"])
    worst = dict(
        both.group_by("scenario").agg((pl.col("population") - pl.col("fso_projection_n")).abs().max()).rows()
    )
    assert both.height == published.height == 3 * 31 * 404
    assert max(worst.values()) < 1
