"""A pull request's build of the example dbt project, which defers to production's."""

import shutil

import pytest

import commands
import popduck
from building.package import edit, execute, project
from shared_data import ROOT
from studies import one, rows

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


def test_the_manuals_job_runs_in_a_new_checkout(tmp_path):
    def git(*arguments):
        commands.run(
            "git", "-c", "user.name=test", "-c", "user.email=test@example.org", *arguments, cwd=tmp_path
        )

    project(tmp_path)
    git("init", "--initial-branch=main")
    git("add", "models", "seeds")
    git("commit", "--message=Production")
    git("checkout", "-b", "older")
    edit(tmp_path / "models/pupils.sql", "'6-11'", "'12-15'")
    git("commit", "--all", "--message=Older pupils")
    commands.run(ROOT / "examples/ci/pull-request", "main", cwd=tmp_path)
    older = "select sum(round(population)) from analytics_popduck.age_band(12, 15) where series = 'towns'"
    assert execute(tmp_path / "warehouse.duckdb", older) == [(pupils(tmp_path, "ci"),)]


def test_a_run_with_no_rows_leaves_popducks_tables_whole(branch):
    commands.run("dbt", "build", "--empty", cwd=branch)
    assert pupils(branch, "analytics") is None
    assert execute(branch / "warehouse.duckdb", "from analytics_popduck.projected_totals")


def test_a_change_to_the_study_is_built(branch):
    edit(branch / "models/study.sql", "horizon = 2040", "horizon = 2030")
    commands.run(*SLIM, cwd=branch)
    assert execute(branch / "warehouse.duckdb", "select max(year) from ci.pupils") == [(2030,)]
    with pytest.raises(popduck.PopduckError, match=r"targets analytics.*warehouse\.duckdb#analytics"):
        popduck.export(branch / "warehouse.duckdb", branch / "totals.csv")
    for target, horizon in (("analytics", 2040), ("ci", 2030)):
        with popduck.connect(branch / f"warehouse.duckdb#{target}") as built:
            assert one(built, "select max(year) from projected_totals") == horizon


def test_the_commands_work_on_a_copy_of_the_warehouse(production, tmp_path):
    """They give what they give on a database that the command builds from the same study."""
    file = shutil.copyfile(production / "warehouse.duckdb", tmp_path / "copy.duckdb")
    with pytest.raises(popduck.PopduckError, match="Run `dbt build`"):
        popduck.build(file)
    own, answers = popduck.build(file, tmp_path / "own.duckdb"), []
    for each in (file, own):
        written = popduck.export(each, tmp_path / each.stem, tables=["totals", "ages", "projected_deaths"])
        popduck.export(each, tmp_path / "results.xlsx")
        commands.run("popduck", "report", each, "--out=report.html", cwd=tmp_path)
        with popduck.connect(each) as built:
            changed = rows(built, "select round(population, 3) from what_if('02002', extra_migrants := 50)")
            found = rows(built, "select age, round(men, 3) from pyramid('02002', 2040)")
        answers.append([changed, found, *(one.read_bytes() for one in written[:2])])
    assert answers[0] == answers[1]
    assert "Gadwall" in commands.run("popduck", "sql", file, "from analytics.pupils", cwd=tmp_path).stdout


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
