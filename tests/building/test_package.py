"""popduck as a package in someone else's dbt project."""

import shutil

import duckdb
import pytest
import yaml

import commands
from shared_data import ROOT
from studies import one, rows

pytestmark = pytest.mark.slow


def project(folder, by_git=False):
    """A copy of the example, with popduck installed in it."""
    leftovers = shutil.ignore_patterns("dbt_packages", "target", "logs", "*.duckdb", "package-lock.yml")
    shutil.copytree(ROOT / "examples/dbt-package", folder, ignore=leftovers, dirs_exist_ok=True)
    (listed,) = yaml.safe_load((folder / "packages.yml").read_text("utf-8"))["packages"]
    package = f"local: {(ROOT / 'examples/dbt-package' / listed['local']).resolve()}"
    if by_git:
        if not ((ROOT / ".git").exists() and shutil.which("git")):
            pytest.skip("this copy is not a git checkout")
        package = (
            f"git: {ROOT.as_uri()}\n    revision: {commands.run('git', 'rev-parse', 'HEAD', cwd=ROOT).stdout}"
        )
    (folder / "packages.yml").write_text(f"packages:\n  - {package}\n")
    commands.run("dbt", "deps", cwd=folder)
    return folder


def edit(file, old, new):
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


def execute(database, statement):
    with duckdb.connect(database) as connection:
        return rows(connection, statement)


def test_the_users_models_go_in_and_come_out_in_one_build(tmp_path):
    """By git, and with models of the user's whose names popduck has too."""
    project(tmp_path, by_git=True)
    for name in ("stg_population", "runs", "indicators"):
        (tmp_path / f"models/{name}.sql").write_text("select 'mine' as whose")
    commands.run("dbt", "build", cwd=tmp_path)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as built:
        schemas = {name for (name,) in rows(built, "select table_schema from information_schema.tables")}
        assert schemas == {"analytics", *(f"analytics_popduck{part}" for part in ("", "_work", "_input"))}
        assert rows(built, "from analytics.runs union from analytics.indicators") == [("mine",)]
        county = "territory_id = '02' and year = 2025"
        assert one(built, f"select population from analytics_popduck.projected_totals where {county}") == one(
            built, "select sum(men + women) from analytics.register where year = 2025"
        )
        assert one(
            built, "select pupils from analytics.pupils where name = 'Gadwall' and year = 2040"
        ) == one(
            built,
            "select round(population) from analytics_popduck.age_band(6, 11) "
            "where territory_id = '02002' and year = 2040",
        )


def test_a_project_with_one_schema_and_a_source_in_another_database(tmp_path):
    project(tmp_path)
    (tmp_path / "macros").mkdir()
    (tmp_path / "macros/schemas.sql").write_text(
        "{% macro generate_schema_name(custom, node) %}{{ target.schema }}{% endmacro %}"
    )
    (tmp_path / "models/sources.yml").write_text(
        "sources: [{name: office, database: office, schema: main, tables: [{name: zones}]}]"
    )
    edit(tmp_path / "profiles.yml", "      threads:", "      attach: [{path: office.duckdb}]\n      threads:")
    edit(
        tmp_path / "dbt_project.yml",
        "    population:",
        """    zones: "{{ source('office', 'zones') }}"\n    population:""",
    )
    zones = (
        "create table zones as select 'Z' as zone_id, 'Lake' as name, 'basin' as kind,"
        " '02001' as territory_id"
    )
    execute(tmp_path / "office.duckdb", zones)
    commands.run(
        "dbt",
        "build",
        "--select",
        "+popduck.marts.history.territories",
        "--indirect-selection=empty",
        cwd=tmp_path,
    )
    counts = (
        "select (select count(*) from analytics.territories),"
        " (select count(*) from analytics.popduck_territories)"
    )
    assert execute(tmp_path / "warehouse.duckdb", counts) == [(4, 5)]


def test_what_is_wrong_is_said_and_nothing_of_the_users_is_lost(tmp_path):
    project(tmp_path)
    warehouse = tmp_path / "warehouse.duckdb"
    execute(
        warehouse, "create schema analytics_popduck; create table analytics_popduck.study as select 'mine'"
    )
    assert (
        "would write over analytics_popduck.study"
        in commands.run("dbt", "build", cwd=tmp_path, succeeds=False).stdout
    )
    assert execute(warehouse, "from analytics_popduck.study") == [("mine",)]

    execute(warehouse, "drop table analytics_popduck.study")
    edit(tmp_path / "seeds/towns.csv", "02003,Pochard Falls\n", "")
    said = commands.run("dbt", "build", cwd=tmp_path, succeeds=False).stdout
    assert "warehouse.analytics.population, row" in said and "unknown territory '02003'" in said

    edit(tmp_path / "profiles.yml", "      plugins:\n        - module: popduck.plugin\n", "")
    assert "module: popduck.plugin" in commands.run("dbt", "build", cwd=tmp_path, succeeds=False).stdout
