"""popduck as a dbt project, and under other people's."""

import json
import shutil
import sys

import pytest
import yaml

import commands
import popduck
from popduck.building.running import run_dbt
from popduck.database.preparing import prepare
from popduck.inputs.shipped import DEMO_STUDY
from shared_data import ROOT
from studies import one

# One row, lists of notes, and a view that leaves out the subgroup.
KEYLESS = {"study", "data_quality", "history_notes", "projection_notes", "estimate_notes", "age_structures"}


def dbt(*arguments, project, database):
    scratch = database.parent / "target"
    places = (
        "--project-dir",
        project,
        "--profiles-dir",
        project,
        "--target-path",
        scratch,
        "--log-path",
        scratch,
    )
    return commands.run("dbt", *arguments, *places, env={"POPDUCK_DATABASE": str(database)})


def test_every_model_is_described_and_has_a_key_test():
    files = [yaml.safe_load(file.read_text("utf-8")) for file in ROOT.glob("models/**/*.yml")]
    entries = {model["name"]: model for file in files for model in file.get("models", [])}
    for file in (*ROOT.glob("models/**/*.sql"), *ROOT.glob("models/**/*.py")):
        assert entries.get(file.stem, {}).get("description"), file.stem
        assert "has_key" in str(entries[file.stem].get("data_tests")) or file.stem in KEYLESS, file.stem


def test_dbt_docs_have_the_catalogue_and_the_exposures(demo_database, tmp_path):
    dbt(
        "docs",
        "generate",
        "--static",
        project=ROOT,
        database=shutil.copy(demo_database, tmp_path / "d.duckdb"),
    )
    catalogue, manifest = (
        json.loads((tmp_path / f"target/{name}.json").read_text()) for name in ("catalog", "manifest")
    )
    assert catalogue["nodes"]["model.popduck.projected_totals"]["columns"]["population"]["comment"]
    assert len(manifest["exposures"]) == 3


def test_your_own_models_build_on_top(demo_database, tmp_path):
    database = shutil.copy(demo_database, tmp_path / "demo.duckdb")
    dbt("build", project=shutil.copytree(ROOT / "examples/own-models", tmp_path / "own"), database=database)
    query = """select classrooms, ceil(population / 25) from planning.classrooms
        join age_band(6, 11) using (territory_id, year)
        where series = 'municipal' and scenario = 'medium' and territory_id = '01002' and year = 2030"""
    classrooms, expected = one(popduck.connect(database), query)
    assert classrooms == expected


def test_the_ci_example(tmp_path):
    command = tmp_path / "popduck"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m popduck "$@"\n')
    command.chmod(0o755)
    path = {"PATH": f"{tmp_path}:{commands.ENVIRONMENT['PATH']}"}
    commands.run(ROOT / "examples/ci/run", ROOT / "examples/idescat-shares", tmp_path / "out", env=path)
    assert {file.name for file in (tmp_path / "out").iterdir()} == {
        "study.duckdb",
        "report.html",
        "results.xlsx",
    }


TOWN = "where projection = 'municipal' and territory_id = '01002' and year = 2030"
SPOILT = {
    "accounts_close": f"update popduck_work.runs set deaths = deaths + 1 {TOWN}",
    "no_negative_or_missing_cells": f"delete from popduck_work.runs {TOWN} and sex = 'male'",
    "children_sum_to_parents": f"update popduck_work.runs set population = population + 1 {TOWN}",
    "controls_are_met": "update popduck_work.runs set ages = list_reverse(ages) where "
    "projection = 'province' and year = 2030",
}


@pytest.mark.parametrize("name", SPOILT)
def test_a_data_test_catches_what_it_is_for(demo_database, tmp_path, name):
    database = shutil.copy(demo_database, tmp_path / "popduck.duckdb")
    with popduck.connect(database, read_only=False) as connection:
        connection.execute(SPOILT[name])
    # The sums are tested on a table made from the runs, which must be made again to take the fault.
    selection = ["--select", name, "projected_figures", "--indirect-selection=empty"]
    with pytest.raises(popduck.PopduckError, match=f"data test {name}"):
        run_dbt(database, {"study": prepare(DEMO_STUDY)["study"]}, print, selection)
