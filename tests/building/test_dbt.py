"""popduck as a dbt project, and under other people's."""

import json
import shutil
import sys

import duckdb
import pytest
import yaml

import commands
import popduck
from commands import dbt
from shared_data import ROOT
from studies import one, rows

# One row, lists of notes, and a view that leaves out the subgroup.
KEYLESS = {
    "study",
    "stg_study",
    "input_relations",
    "loaded_inputs",
    "data_quality",
    "stg_ignored_keys",
    "age_structures",
}


def test_every_model_is_described_and_has_a_key_test():
    files = [yaml.safe_load(file.read_text("utf-8")) for file in ROOT.glob("models/**/*.yml")]
    entries = {model["name"]: model for file in files for model in file.get("models", [])}
    for file in (*ROOT.glob("models/**/*.sql"), *ROOT.glob("models/**/*.py")):
        assert entries.get(file.stem, {}).get("description"), file.stem
        assert (
            "has_key" in str(entries[file.stem].get("data_tests"))
            or file.stem in KEYLESS
            or file.stem.endswith("_notes")
        ), file.stem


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


@pytest.fixture
def real_study(build_once, tmp_path):
    return shutil.copy(
        build_once("example_shares", ROOT / "examples/idescat-shares"), tmp_path / "real.duckdb"
    )


def contents(database):
    with popduck.connect(database) as connection:
        return [
            rows(connection, f"from {table}") for table in ("popduck_input.population", "projected_totals")
        ]


def test_the_demo_is_not_loaded_over_another_study(real_study):
    before = contents(real_study)
    assert (
        "POPDUCK_STUDY is not set" in dbt("build", project=ROOT, database=real_study, succeeds=False).stdout
    )
    dbt("run", "--select", "territories", project=ROOT, database=real_study)
    assert contents(real_study) == before


def test_the_demo_is_not_loaded_into_someone_elses_database(tmp_path):
    with duckdb.connect(tmp_path / "theirs.duckdb") as connection:
        connection.execute("create table sales as select 1 as amount")
    said = dbt("run", project=ROOT, database=tmp_path / "theirs.duckdb", succeeds=False).stdout
    assert "POPDUCK_STUDY is not set" in said
    with duckdb.connect(tmp_path / "theirs.duckdb") as connection:
        assert rows(connection, "select table_name from duckdb_tables()") == [("sales",)]


@pytest.mark.parametrize(("study", "name"), [("", "Anatia"), (ROOT / "examples/idescat-shares", "Catalan")])
def test_the_demos_database_takes_the_demo_or_a_named_study(demo_database, tmp_path, study, name):
    database = shutil.copy(demo_database, tmp_path / "d.duckdb")
    dbt("run", "--select", "+study", project=ROOT, database=database, env={"POPDUCK_STUDY": str(study)})
    assert name in one(popduck.connect(database), "select name from study")
