"""The command, plain dbt and the dbt package give the same tables, columns and figures."""

import shutil

import duckdb
import pytest
import yaml
from polars.testing import assert_frame_equal

import commands
from shared_data import ROOT
from studies import rows

pytestmark = pytest.mark.slow

STUDY = ROOT / "tests/released/study"
BUILD = ("dbt", "build", "--exclude-resource-type=test", "--exclude-resource-type=unit_test")
SCHEMAS = ("main", "popduck_work", "popduck_input")
BOOKKEEPING = {
    *("built_objects", "built_details", "fingerprints"),  # of the command
    *("claimed_relations", "input_relations", "loaded_inputs", "locations"),  # of dbt
}


def by_plain_dbt(folder):
    places = {"project-dir": ROOT, "profiles-dir": ROOT, "target-path": folder, "log-path": folder}
    flags = [f"--{name}={path}" for name, path in places.items()]
    commands.run(*BUILD, *flags, cwd=folder, env={"POPDUCK_STUDY": str(STUDY)})
    return folder / "popduck.duckdb", SCHEMAS


def as_a_package(folder):
    shutil.copy(ROOT / "examples/dbt-package/profiles.yml", folder)
    project = {
        "name": "planning",
        "profile": "planning",
        "flags": {"send_anonymous_usage_stats": False},
        "vars": {"popduck_study": str(STUDY)},
    }
    (folder / "dbt_project.yml").write_text(yaml.safe_dump(project))
    (folder / "packages.yml").write_text(yaml.safe_dump({"packages": [{"local": str(ROOT)}]}))
    commands.run("dbt", "deps", cwd=folder)
    commands.run(*BUILD, cwd=folder)
    return folder / "warehouse.duckdb", [f"analytics_popduck{end}" for end in ("", "_work", "_input")]


def columns(connection, schema):
    query = """select table_name, column_index, column_name, data_type from duckdb_columns()
        where schema_name = ? and not internal and table_name not in ? order by all"""
    return rows(connection, query, schema, list(BOOKKEEPING))


def macros(connection):
    return rows(
        connection, "select function_name, parameters from duckdb_functions() where not internal order by all"
    )


@pytest.mark.parametrize("build", [by_plain_dbt, as_a_package])
def test_dbt_gives_what_the_command_gives(build, build_once, tmp_path):
    database, schemas = build(tmp_path)
    with (
        duckdb.connect(build_once("released", STUDY), read_only=True) as command,
        duckdb.connect(database, read_only=True) as dbt,
    ):
        for own, theirs in zip(SCHEMAS, schemas, strict=True):
            assert columns(command, own) and columns(dbt, theirs) == columns(command, own)
        assert macros(command) and macros(dbt) == macros(command)
        for table in sorted({table for table, *_ in columns(command, "main")}):
            query = "select columns(lambda name: name != 'built_at') from {} order by all"
            found = dbt.sql(query.format(f"{schemas[0]}.{table}")).pl()
            assert_frame_equal(found, command.sql(query.format(table)).pl(), rel_tol=1e-9, abs_tol=1e-7)
