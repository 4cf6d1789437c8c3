"""A pull request's build of the example dbt project, which defers to production's."""

import shutil

import pytest

import commands
from building.package import edit, execute, project

pytestmark = pytest.mark.slow

SLIM = "dbt", "build", "--target=ci", "--select=state:modified+", "--defer", "--favor-state", "--state=state"
PUPILS = "select sum(pupils) from {}.pupils"


@pytest.fixture(scope="module")
def production(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("production"))
    commands.run("dbt", "build", "--target-path=state", cwd=folder)
    return folder


@pytest.fixture
def branch(production, tmp_path):
    shutil.copytree(production, tmp_path, symlinks=True, dirs_exist_ok=True)
    edit(tmp_path / "models/pupils.sql", "select\n", "-- changed\nselect\n")
    return tmp_path


def pupils(folder, schema):
    ((total,),) = execute(folder / "warehouse.duckdb", PUPILS.format(schema))
    return total


def test_a_change_to_the_users_mart_builds_nothing_of_popducks(branch):
    commands.run(*SLIM, cwd=branch)
    assert pupils(branch, "ci") == pupils(branch, "analytics")
    built = "select table_name from information_schema.tables where table_schema like 'ci%'"
    assert execute(branch / "warehouse.duckdb", built) == [("pupils",)]


def test_a_run_with_no_rows_leaves_popducks_tables_whole(branch):
    assert (
        "--exclude package:popduck"
        in commands.run("dbt", "build", "--empty", cwd=branch, succeeds=False).stdout
    )
    commands.run("dbt", "build", "--empty", "--exclude=package:popduck", cwd=branch)
    assert pupils(branch, "analytics") is None
    assert execute(branch / "warehouse.duckdb", "from analytics_popduck.projected_totals")


def test_a_change_to_the_study_is_built(branch):
    edit(branch / "models/study.sql", "horizon = 2040", "horizon = 2030")
    commands.run(*SLIM, cwd=branch)
    assert execute(branch / "warehouse.duckdb", "select max(year) from ci.pupils") == [(2030,)]


def test_the_inputs_of_an_earlier_run_are_never_projected(branch):
    """Without this flag, dbt takes every source for modified in another target."""
    edit(branch / "dbt_project.yml", "  state_modified_compare_more_unrendered_values: true\n", "")
    single, double = "    population\n", "    2 * population as population\n"
    edit(branch / "models/population.sql", single, double)
    commands.run(*SLIM, cwd=branch)
    assert pupils(branch, "ci") == pytest.approx(2 * pupils(branch, "analytics"), rel=0.05)

    edit(branch / "models/population.sql", double, single)
    partial = "dbt", "build", "--target=ci", "--select=stg_population+", "--defer", "--state=state"
    assert "inputs of an earlier run" in commands.run(*partial, cwd=branch, succeeds=False).stdout
    commands.run(*SLIM, cwd=branch)
    assert pupils(branch, "ci") == pupils(branch, "analytics")
