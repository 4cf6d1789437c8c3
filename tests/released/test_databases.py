"""A database that an earlier release built opens whole, and can be built again."""

import io
import shutil
import subprocess
import tarfile

import pytest
from polars.testing import assert_frame_equal

import commands
import popduck
from shared_data import ROOT
from studies import one, rows

pytestmark = pytest.mark.slow

RELEASE = "7705f5f"
STUDY = ROOT / "tests/released/study"


@pytest.fixture(scope="module")
def old_database(tmp_path_factory):
    """The frozen study, built by the release's own code, with a table that a user added."""
    archive = shutil.which("git") and subprocess.run(
        ["git", "archive", RELEASE], cwd=ROOT, capture_output=True
    )
    if not archive or archive.returncode:
        pytest.skip(f"this copy has no git history with {RELEASE} in it")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    database, release = (
        folder / "old.duckdb",
        {"PYTHONPATH": str(folder / "pysrc"), "XDG_CACHE_HOME": str(folder)},
    )
    commands.popduck("build", STUDY, "--out", database, env=release, cwd=folder)
    with popduck.connect(database, read_only=False) as connection:
        assert one(
            connection, "select count(*) from popduck_work.control_scenarios"
        )  # only that release has it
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


def test_it_gives_a_report_and_a_workbook(old_database, tmp_path):
    popduck.write_report(old_database, tmp_path / "report.html")
    assert "Anatia" in (tmp_path / "report.html").read_text("utf-8")
    (workbook,) = popduck.export(old_database, tmp_path / "results.xlsx", territories=["01002"])
    assert workbook.stat().st_size > 10_000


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
