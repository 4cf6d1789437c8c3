"""popduck as a package in someone else's dbt project."""

import shutil

import duckdb
import pytest

import commands
import popduck
from building.package import edit, execute, project
from studies import one, rows

pytestmark = pytest.mark.slow


def test_the_users_models_go_in_and_come_out_in_one_build(tmp_path):
    """By git, and with models of the user's whose names popduck has too."""
    project(tmp_path, by_git=True)
    for name in ("stg_population", "runs", "indicators"):
        (tmp_path / f"models/{name}.sql").write_text("select 'mine' as whose")
    commands.run("dbt", "build", cwd=tmp_path)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as built:
        schemas = {name for (name,) in rows(built, "select table_schema from information_schema.tables")}
        assert schemas == {
            "analytics",
            *(f"analytics_popduck{part}" for part in ("", "_work", "_input", "_assumptions")),
        }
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

    edit(tmp_path / "models/study.sql", "as study", "as study, 1 as other")
    said = commands.run("dbt", "build", "--select=+loaded_inputs", cwd=tmp_path, succeeds=False).stdout
    assert "warehouse.analytics.study" in said and "one row and one column" in said

    edit(tmp_path / "dbt_project.yml", "models:\n", "models:\n  +materialized: view\n")
    said = commands.run("dbt", "build", cwd=tmp_path, succeeds=False).stdout
    assert "Move that line under `models: planning:`" in said

    edit(tmp_path / "profiles.yml", "      plugins:\n        - module: popduck.plugin\n", "")
    assert "module: popduck.plugin" in commands.run("dbt", "build", cwd=tmp_path, succeeds=False).stdout


def calls_of_macros(prefix):
    return [
        f"from {prefix}find_territory('gadwall')",
        f"from {prefix}age_band(6, 11)",
        f"from {prefix}pyramid('02002', 2040)",
        f"from {prefix}territory_profile('02002')",
    ]


def test_dbts_own_schema_names_for_an_environment(tmp_path):
    project(tmp_path)
    (tmp_path / "macros").mkdir()
    (tmp_path / "macros/schemas.sql").write_text(
        "{% macro generate_schema_name(custom, node) %}"
        "{{ generate_schema_name_for_env(custom, node) }}{% endmacro %}"
    )
    commands.run("dbt", "build", cwd=tmp_path)
    copy = shutil.copyfile(tmp_path / "warehouse.duckdb", tmp_path / "copy.duckdb")
    for call in calls_of_macros("analytics.popduck_"):
        assert execute(copy, call)
    views = execute(copy, "select schema_name, view_name from duckdb_views() where not internal")
    execute(copy, "; ".join(f"from {schema}.{name} limit 1" for schema, name in views))
    with popduck.connect(copy) as built:
        assert one(built, "select count(is_zone) from territories") == 4


def test_popduck_in_an_attached_database(tmp_path):
    project(tmp_path)
    edit(tmp_path / "profiles.yml", "      threads:", "      attach: [{path: marts.duckdb}]\n      threads:")
    edit(tmp_path / "dbt_project.yml", "models:\n", "models:\n  popduck:\n    +database: marts\n")
    commands.run("dbt", "build", cwd=tmp_path)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as built:
        built.execute(f"attach '{tmp_path / 'marts.duckdb'}'")
        for call in calls_of_macros("marts.analytics_popduck."):
            assert rows(built, call)


def test_only_what_the_users_model_needs_on_a_new_database(tmp_path):
    """With one-argument refs, which dbt looks up in the user's project first."""
    edit(project(tmp_path) / "dbt_project.yml", "ref('planning', ", "ref(")
    said = commands.run("dbt", "build", "--select=+pupils", cwd=tmp_path).stdout
    assert "PASS accounts_close" in said and "Passing over accounts_close" not in said
    assert "cycle" not in said.lower()
    assert execute(tmp_path / "warehouse.duckdb", "select max(year) from analytics.pupils") == [(2040,)]


def test_a_run_with_no_rows_checks_the_users_models_on_a_new_database(tmp_path):
    commands.run("dbt", "build", "--empty", cwd=project(tmp_path))
    assert execute(tmp_path / "warehouse.duckdb", "select name, year, pupils from analytics.pupils") == []
