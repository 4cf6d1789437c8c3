"""Hidden cells, rates that lack ages, and a last age with no plus sign."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popduck
from popduck.inputs.loading import load_inputs
from popduck.study import load_study
from studies import write_study

GROUPS = ("0-14", "15-44", "45-64", "65+")
DEATHS = "deaths:territory_id,year,sex,age,deaths"


def loaded(folder, tables, settings=""):
    places = [
        ("P", "P", "province", ""),
        ("a", "A", "town", "P"),
        ("b", "B", "town", "P"),
        ("c", "C", "town", "P"),
    ]
    required = {"territories:territory_id,name,level,parent_id": places}
    if not any(name.startswith("population") for name in tables):
        required["population:territory_id,year,population"] = [("a", 2024, 1)]
    return load_inputs(load_study(write_study(folder, settings, required | tables)))


@pytest.mark.parametrize("table", ["deaths", "population"])
@given(st.lists(st.integers(0, 12), min_size=8, max_size=8))
def test_hidden_cells_meet_every_total_that_covers_them(tmp_path_factory, table, counts):
    cells = np.reshape([*counts[:-1], 40], (2, 4))
    shown = [["..", n][not 0 < n < 5] for n in cells.ravel()]
    rows = [("a", 2024, sex, age, shown.pop(0)) for sex in ("male", "female") for age in GROUPS]
    rows += [("a", 2024, sex, "Total", n) for sex, n in zip(("male", "female"), cells.sum(1), strict=True)]
    rows += [("a", 2024, "Total", age, n) for age, n in zip(GROUPS, cells.sum(0), strict=True)]
    inputs = loaded(tmp_path_factory.mktemp("hidden"), {f"{table}:territory_id,year,sex,age,{table}": rows})
    found = (
        inputs.tables[table].sort("sex", "age_from", descending=[True, False])[table].to_numpy().reshape(2, 4)
    )
    assert found.sum(0) == pytest.approx(cells.sum(0), abs=0.01)
    assert found.sum(1) == pytest.approx(cells.sum(1), abs=0.01)
    assert (
        inputs.notes.filter(kind="blank_cell", severity="filled").height == ((cells > 0) & (cells < 5)).sum()
    )


def test_a_total_is_shared_as_the_same_cells_are_elsewhere(tmp_path):
    rows = [("a", 2024, "", age, n) for age, n in zip(GROUPS, (10, 30, 100, 500), strict=True)]
    rows += [("b", 2024, "", age, n) for age, n in zip((*GROUPS, ""), ("..", "..", 10, 50, 64), strict=True)]
    deaths = loaded(tmp_path, {DEATHS: rows}).tables["deaths"]
    assert deaths.filter(territory_id="b")["deaths"].to_list() == pytest.approx([1, 3, 10, 50])


@pytest.mark.parametrize(
    ("flow", "figure", "expected"), [("births", "births", 3), ("immigration", "migrants", None)]
)
def test_a_parent_fills_its_hidden_territory_unless_the_figures_are_migrants(
    tmp_path, flow, figure, expected
):
    rows = [(code, year, n) for year in (2022, 2024) for code, n in zip("abcP", (9, 8, 7, 24), strict=True)]
    rows += [(code, 2023, n) for code, n in zip("abcP", (9, 8, "..", 20), strict=True)]
    found = loaded(tmp_path, {f"{flow}:territory_id,year,{figure}": rows}).tables[flow]
    assert found.filter(territory_id="c", year=2023)[figure].item() == expected


@pytest.mark.parametrize(
    ("table", "ages"),
    [
        ("mortality", ("60-79", "80+")),
        ("mortality", ("0", "1-39", "40-64")),
        ("assumed_mortality", ("1-4", "5-79", "80+")),
        ("fertility", ("25-29", "30-34", "35-49")),
        ("assumed_fertility", ("15-19", "20-24", "25-29")),
    ],
)
def test_rates_that_lack_ages_are_refused(tmp_path, table, ages):
    scenario = ("medium",) * table.startswith("assumed")
    heading = f"{table}:territory_id,{'scenario,' * len(scenario)}year,age,rate"
    with pytest.raises(popduck.PopduckError, match=rf"{table}\.csv, row 2: .* covers the ages"):
        loaded(tmp_path, {heading: [("P", *scenario, 2024, age, 0.01) for age in ages]})


def test_birth_rates_may_leave_out_ages_that_are_said_to_be_zero(tmp_path):
    tables = {"fertility:territory_id,year,age,rate": [("P", 2024, "25-29", 0.1)]}
    assert loaded(tmp_path, tables, '[files."fertility.csv"]\nsparse = true').tables["fertility"].height == 1


def test_deaths_that_start_late_are_pointed_out(tmp_path):
    inputs = loaded(tmp_path, {DEATHS: [("a", 2024, "", "60-79", 300), ("a", 2024, "", "80+", 500)]})
    assert "60+ only" in inputs.notes.filter(kind="some_ages_only")["message"].item()


@pytest.mark.parametrize(
    ("heading", "values", "is_open"),
    [
        ("population", [*range(200, 110, -1), 600], True),
        ("population", range(200, 109, -1), False),
        ("deaths", [*range(90), 400], True),
        ("rate", [*(2e-5 * np.exp(0.1 * np.arange(90))), 0.26], True),
        ("rate", 2e-5 * np.exp(0.1 * np.arange(91)), False),
        ("probability", [*(2e-5 * np.exp(0.1 * np.arange(90))), 1], True),
    ],
)
def test_a_bare_last_age_is_open_only_if_its_figure_shows_it(tmp_path, heading, values, is_open):
    table = "mortality" if heading in ("rate", "probability") else heading
    rows = [("a", 2024, age, f"{value:.8f}") for age, value in enumerate(values)]
    inputs = loaded(tmp_path, {f"{table}:territory_id,year,age,{heading}": rows})
    assert inputs.tables[table].filter(pl.col("age_from") == 90)["age_to"].item() == (None if is_open else 90)
    assert inputs.notes["kind"].to_list() == ["open_age" if is_open else "some_ages_only"]


def test_a_bare_age_after_groups_is_open(tmp_path):
    rows = [("a", 2024, age, 50) for age in ("0-79", "80-84", "85")]
    inputs = loaded(tmp_path, {"population:territory_id,year,age,population": rows})
    assert inputs.tables["population"]["age_to"].to_list() == [79, 84, None]
