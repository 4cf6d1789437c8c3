"""popduck as a dbt project, and under other people's."""

import json
import shutil
import sys

import duckdb
import pytest
import yaml

import commands
import popduck
from shared_data import ROOT
from studies import one, rows

pytestmark = pytest.mark.slow

# One row, lists of notes, and a view that leaves out the subgroup.
KEYLESS = {
    "study",
    "stg_study",
    "input_relations",
    "loaded_inputs",
    "data_quality",
    "age_structures",
}


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    return tmp_path_factory.mktemp("target")


@pytest.fixture
def database(tmp_path):
    return tmp_path / "popduck.duckdb"


@pytest.fixture
def dbt(target, database):
    """Plain dbt on `database`. With a relative path and one `target`, it parses the project once."""
    places = {"project-dir": ROOT, "profiles-dir": ROOT, "target-path": target, "log-path": target}
    flags = [f"--{name}={path}" for name, path in places.items()]

    def run(*arguments, study="", **options):
        env = {"POPDUCK_DATABASE": database.name, "POPDUCK_STUDY": str(study)}
        return commands.run("dbt", *arguments, *flags, cwd=database.parent, env=env, **options).stdout

    return run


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


def test_dbt_docs_have_the_catalogue_and_the_exposures(demo_database, dbt, database, target):
    shutil.copy(demo_database, database)
    dbt("docs", "generate", "--static")
    catalogue, manifest = (
        json.loads((target / f"{name}.json").read_text()) for name in ("catalog", "manifest")
    )
    assert catalogue["nodes"]["model.popduck.projected_totals"]["columns"]["population"]["comment"]
    assert len(manifest["exposures"]) == 3


def test_your_own_models_build_on_top(demo_database, tmp_path):
    database = shutil.copy(demo_database, tmp_path / "demo.duckdb")
    project = shutil.copytree(ROOT / "examples/own-models", tmp_path / "own")
    commands.run("dbt", "build", cwd=project, env={"POPDUCK_DATABASE": str(database)})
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


def contents(database):
    with popduck.connect(database) as connection:
        return [
            rows(connection, f"from {table}") for table in ("popduck_input.population", "projected_totals")
        ]


def test_the_demo_is_not_loaded_over_another_study(build_once, dbt, database):
    shutil.copy(build_once("example_shares", ROOT / "examples/idescat-shares"), database)
    before = contents(database)
    assert "POPDUCK_STUDY is not set" in dbt("build", succeeds=False)
    dbt("run", "--select", "territories")
    assert contents(database) == before


def test_the_demo_is_not_loaded_into_someone_elses_database(dbt, database):
    with duckdb.connect(database) as connection:
        connection.execute("create table sales as select 1 as amount")
    assert "POPDUCK_STUDY is not set" in dbt("run", succeeds=False)
    with duckdb.connect(database) as connection:
        assert rows(connection, "select table_name from duckdb_tables()") == [("sales",)]


@pytest.mark.parametrize(("study", "name"), [("", "Anatia"), (ROOT / "examples/idescat-shares", "Catalan")])
def test_the_demos_database_takes_the_demo_or_a_named_study(demo_database, dbt, database, study, name):
    shutil.copy(demo_database, database)
    dbt("run", "--select", "+study", study=study)
    assert name in one(popduck.connect(database), "select name from study")
