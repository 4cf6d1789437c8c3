"""A study as a dict, with its input tables as data frames."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import popduck
from popduck.building import origin
from popduck.inputs.frames import as_given
from popduck.inputs.loading import load_inputs
from popduck.inputs.shipped import DEMO_STUDY
from popduck.study import Study
from studies import one

STUDY = {"projections": {"p": {"level": "town", "base_year": np.int64(2025), "horizon": 2030}}}
TOWNS = pl.DataFrame({"territory_id": ["01"], "name": ["Alfa"], "level": ["town"]})
PEOPLE = pl.DataFrame(
    [("01", 2025, sex, str(age) if age < 85 else "85+", 10 + age % 7) for sex in "MF" for age in range(86)],
    ["territory_id", "year", "sex", "age", "population"],
    orient="row",
)


def mixed_ages(frame):
    frame = frame.to_pandas()
    return frame.assign(
        age=pd.Series([int(age) if age.isdecimal() else age for age in frame.age], dtype=object)
    )


@pytest.mark.parametrize(
    "convert",
    [
        pl.DataFrame.lazy,
        pl.DataFrame.to_arrow,
        lambda frame: frame.to_arrow().to_reader(),
        lambda frame: frame.to_pandas().sample(frac=1, random_state=0),
        lambda frame: frame.to_pandas().set_index(["year", "sex"]),
        lambda frame: frame.to_pandas().astype({"sex": "category", "population": "Int64"}),
        mixed_ages,
    ],
)
def test_every_kind_of_frame_gives_the_same_rows(convert):
    def read(people):
        return origin.read(STUDY, None, {"territories": TOWNS, "population": people})[1].tables["population"]

    assert_frame_equal(read(convert(PEOPLE)).drop("place"), read(PEOPLE).drop("place"))


def test_a_dict_is_built_and_takes_no_files_from_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(DEMO_STUDY)
    study = STUDY | {
        "country": "Spain",
        "hypotheses": {"fertility": {"medium": {"total_fertility": {2027: 2}}}},
    }
    file = popduck.build(study, tmp_path / "p.duckdb", tables={"territories": TOWNS, "population": PEOPLE})
    with popduck.connect(file) as built:
        assert (
            one(built, "select population from projected_totals where year = 2025")
            == PEOPLE["population"].sum()
        )
        assert one(built, "select total_fertility from indicators where year = 2027") == pytest.approx(2)


@pytest.mark.parametrize(
    ("study", "tables", "said"),
    [
        (STUDY, {"territories": TOWNS}, "has no 'population'"),
        (STUDY, {"territories": TOWNS, "population": [1]}, "tables.population.*not a list"),
        (STUDY, {"territories": TOWNS, "population": PEOPLE, "birth": PEOPLE}, "Did you mean 'births'"),
        (
            STUDY,
            {"territories": TOWNS, "population": PEOPLE.with_columns(population=-1)},
            "population, row 1",
        ),
        ({"projection": {}}, {}, "Did you mean 'projections'"),
    ],
)
def test_faults_are_named(study, tables, said):
    with pytest.raises(popduck.PopduckError, match=said):
        popduck.check(study, tables=tables)


def test_a_dict_needs_a_database_to_write():
    with pytest.raises(popduck.PopduckError, match="name of a database"):
        popduck.build(STUDY)


def test_a_frame_pivoted_by_year_reads_as_the_long_one():
    long = pd.DataFrame({"territory_id": "01", "year": [2023, 2024, 2025], "population": [900, 910, 920]})
    given = as_given(
        {
            "territories": TOWNS,
            "population": long.pivot(index="territory_id", columns="year", values="population"),
        }
    )
    read = load_inputs(Study(), given).tables["population"]
    assert read["territory_id", "year", "population"].rows() == [*long.itertuples(index=False)]
