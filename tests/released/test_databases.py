"""A database that an earlier release built opens whole, and can be built again."""

import json
import shutil
import subprocess

import openpyxl
import pytest
from polars.testing import assert_frame_equal

import commands
import popduck
from reports import carried
from shared_data import ROOT
from studies import one, rows

pytestmark = pytest.mark.slow

RELEASES = {"0.1.0": "7705f5f", "0.2.0": "e157113"}
STUDY = ROOT / "tests/released/study"


@pytest.fixture(scope="module", params=RELEASES)
def old_database(request, tmp_path_factory):
    """The frozen study, built by a release's own code, with a table that a user added."""
    commit = RELEASES[request.param]
    archive = shutil.which("git") and subprocess.run(
        ["git", "archive", commit], cwd=ROOT, capture_output=True
    )
    if not archive or archive.returncode:
        pytest.skip(f"this copy has no git history with {commit} in it")
    folder = tmp_path_factory.mktemp("release")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    database, release = (
        folder / "old.duckdb",
        {"PYTHONPATH": str(folder / "pysrc"), "XDG_CACHE_HOME": str(folder)},
    )
    commands.popduck("build", STUDY, "--out", database, env=release, cwd=folder)
    with popduck.connect(database, read_only=False) as connection:
        assert (
            json.loads(one(connection, "select versions from popduck_input.study"))["popduck"]
            == request.param
        )
        assert "figures" not in connection.sql("from data_quality").columns
        connection.execute("create table plans as select 'school' as plan")
        connection.execute("comment on column territories.name is 'As on the signs'")
    return database


def test_every_table_can_be_read(old_database):
    with popduck.connect(old_database) as old:
        tables = rows(old, "select table_name from information_schema.tables where table_schema = 'main'")
        counts = {name: len(rows(old, f"from {name} limit 3")) for (name,) in tables}
    assert len(counts) > 50 and counts["projected_population"] == counts["indicators"] == 3


def test_its_macros_and_what_ifs_work(old_database):
    with popduck.connect(old_database) as old:
        stored = (
            "select population from projected_totals where (projection, scenario) = ('municipal', 'medium')"
        )
        expected = one(old, f"{stored} and territory_id = '01002' and year = 2040")
        assert one(old, "select sum(population) from pyramid('01002', 2040)") == pytest.approx(expected)
        assert one(old, "select population from what_if('01002') where year = 2040") == pytest.approx(
            expected
        )


def test_it_gives_a_report(old_database, tmp_path):
    page = carried(popduck.write_report(old_database, tmp_path / "report.html", language="es"))
    with popduck.connect(old_database) as old:
        assert len(page["places"]) == one(old, "select count(*) from territories")
        message = one(old, "select min(message) from data_quality where kind = 'graduated_base'")
    assert page["day"] == [1, 1] and {"pyramid", "range"} <= page["fields"].keys()
    assert any(texts["es"].endswith(message) for note in page["notes"] for texts in note["messages"])


def test_it_gives_a_workbook_with_its_own_figures(old_database, tmp_path):
    (file,) = popduck.export(old_database, tmp_path / "results.xlsx", territories=["01002"])
    book = openpyxl.load_workbook(file)
    with popduck.connect(old_database) as old:
        has_homes = bool(rows(old, "from projected_dwellings limit 1"))
    sheets = ["Notes", "Totals", "Ages", "Components", "Indicators", "Ranges"]
    assert book.sheetnames == [*sheets, "School and older ages", *["Homes"] * has_homes, "Other projections"]
    headings, *totals = book["Totals"].values
    written = {row[1]: row[headings.index("2040")] for row in totals if row[0] == "municipal"}
    with popduck.connect(old_database) as old:
        query = """select scenario, population from projected_totals
            where projection = 'municipal' and territory_id = '01002' and year = 2040"""
        stored = dict(rows(old, query))
    assert len(stored) > 1 and written == pytest.approx(stored, abs=1)


def test_its_downloads_are_still_cited(old_database, tmp_path):
    database = shutil.copy(old_database, tmp_path)
    with popduck.connect(database, read_only=False) as old:
        old.execute(
            "insert into data_quality (severity, kind, file, message) values ('info', 'download', ?, ?)",
            ["data/births.csv", "Downloaded on 2026-03-01 from https://example.org/t.px, and changed since."],
        )
    sources = carried(popduck.write_report(database, tmp_path / "report.html"))["sources"]
    cited = [(one["date"], one["address"], one["changed"]) for one in sources if "address" in one]
    assert cited == [("2026-03-01", "https://example.org/t.px", True)]


@pytest.mark.filterwarnings("error::popduck.PopduckWarning")
def test_it_is_rebuilt_with_the_users_table_and_the_same_history(old_database, tmp_path):
    rebuilt = popduck.build(STUDY, shutil.copy(old_database, tmp_path))
    with popduck.connect(old_database) as old, popduck.connect(rebuilt) as new:
        assert rows(new, "from plans") == [("school",)]
        assert (
            one(new, "select column_name from duckdb_columns() where comment = 'As on the signs'") == "name"
        )
        assert rows(new, "from duckdb_tables() where table_name = 'control_scenarios'") == []
        for table in ("territories", "observed_population", "observed_flows"):
            assert_frame_equal(*(each.sql(f"from {table} order by all").pl() for each in (old, new)))


def test_it_is_frozen_and_todays_figures_are_set_beside_it(old_database, tmp_path):
    study = shutil.copytree(STUDY, tmp_path / "study")
    popduck.freeze(old_database, "then", study, projection="municipal")
    with popduck.connect(old_database) as old, popduck.connect(popduck.build(study)) as new:
        where = "(projection, scenario, year) = ('municipal', 'medium', 2040)"
        published = dict(rows(old, f"select territory_id, population from projected_totals where {where}"))
        assert dict(rows(new, f"select territory_id, before from revisions where {where}")) == pytest.approx(
            published
        )
        assert one(new, f"select max(abs(base) + abs(other)) from revisions where {where}") < 10
        assert one(new, "select versions from editions") == one(old, "select versions from study")
