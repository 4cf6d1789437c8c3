"""A reader never holds a build up. A writer does, and neither the build nor what was written is lost."""

import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb
import pytest

import commands
import popduck
from shared_data import ROOT
from studies import copy_study, one, rows

pytestmark = pytest.mark.slow

STUDY = ROOT / "examples" / "idescat-shares"
CLIENT = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
print("ready", flush=True)
for statement in sys.stdin:
    connection.execute(statement)
    print("done", flush=True)
"""
MINE = "create table mine as select range as id from range(10); delete from mine where id < 3; checkpoint"
WITHOUT_4 = [(3,), (5,), (6,), (7,), (8,), (9,)]


@pytest.fixture
def database(build_once, tmp_path):
    return shutil.copy(build_once("example_shares", STUDY), tmp_path / "it's #1.duckdb")


@contextmanager
def other_process(database, read_only=False, crashes=False):
    """A client, as a function that runs a statement."""
    command = [sys.executable, "-c", CLIENT, database, str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "ready\n"

        def run(statement):
            print(statement, file=process.stdin, flush=True)
            assert process.stdout.readline() == "done\n"

        yield run
        if crashes:
            process.kill()


@contextmanager
def this_process(database):
    with duckdb.connect(database) as connection:
        yield connection.execute


def answer(database, query):
    with popduck.connect(database) as connection:
        return rows(connection, query)


def beside(database):
    return sorted(file.name for file in database.parent.glob("*.duckdb*") if file != database)


@pytest.mark.parametrize(("client", "full"), [(other_process, True), (this_process, False)])
def test_a_writer_keeps_its_file_and_the_build_waits(database, tmp_path, client, full):
    settings = (STUDY / "study.toml").read_text("utf-8").replace("2026", "2020")
    study, steps = copy_study(STUDY, tmp_path / "study", settings), []
    with client(database) as run:
        run(MINE)
        with pytest.raises(popduck.PopduckError, match=r"open for writing.*Close that client.*\.waiting"):
            popduck.build(study, database, full=full)
        # The writer still has its lock.
        assert "lock" in commands.popduck("sql", database, "select 1", succeeds=False).stderr
        run("delete from mine where id = 4")
        run('create schema s; create table s."a""; b" (id integer primary key)')
        run('insert into s."a""; b" values (1); create macro twice(x) as 2 * x')
        run("create view latest as select max(year) y from projected_totals")
    assert answer(database, "from latest") == [(2026,)]

    popduck.build(study, database, progress=steps.append)
    assert steps == ["Reading the study", "1 of 1: study", "Saving", "Keeping your own tables"]
    assert answer(database, "from mine order by id") == WITHOUT_4
    assert answer(database, 'select id, twice(y) from s."a""; b", latest') == [(1, 4040)]
    assert beside(database) == []


def test_a_writer_that_comes_at_the_last_moment_and_a_study_that_then_changes(database, tmp_path):
    with other_process(database) as run:
        run(MINE)
    with ExitStack() as clients:

        def open_a_writer(step):
            if step == "Keeping your own tables":
                clients.enter_context(other_process(database))("delete from mine where id = 4")

        with pytest.raises(popduck.PopduckError, match="open for writing"):
            popduck.build(STUDY, database, progress=open_a_writer)
    settings = (STUDY / "study.toml").read_text("utf-8").replace("2026", "2020")
    popduck.build(copy_study(STUDY, tmp_path / "study", settings), database)
    assert answer(database, "from mine order by id") == WITHOUT_4
    assert answer(database, "select max(year) from projected_totals") == [(2020,)]


def test_a_writer_that_comes_and_goes_while_its_tables_are_copied(database, monkeypatch):
    with other_process(database) as run:
        run(MINE)
    copy, edits = shutil.copyfile, ["delete from mine where id = 4"]

    def copy_and_then_write(source, destination):
        copied = copy(source, destination)
        if destination.name == "merged.duckdb" and edits:
            with other_process(database) as run:
                run(edits.pop())
        return copied

    monkeypatch.setattr(shutil, "copyfile", copy_and_then_write)
    popduck.build(STUDY, database)
    assert answer(database, "from mine order by id") == WITHOUT_4


def test_the_log_of_a_crashed_writer_is_kept_and_readers_do_not_block(database):
    with other_process(database, crashes=True) as run:
        run(MINE)
        run("delete from mine where id = 4")
    assert beside(database) == [f"{database.name}.wal"]
    with other_process(database, read_only=True) as run, popduck.connect(database) as reader:
        popduck.build(STUDY, database)
        run("from projected_totals")
        assert one(reader, "select count(*) from mine") == 6
    assert beside(database) == []
    assert answer(database, "from mine order by id") == WITHOUT_4


def test_the_log_of_a_deleted_file_does_not_reach_the_new_one(database):
    with other_process(database, crashes=True) as run:
        run("delete from territories")
        database.unlink()
        with pytest.raises(popduck.PopduckError, match="open for writing"):
            popduck.build(STUDY, database)
    popduck.build(STUDY, database)
    assert beside(database) == []
    assert answer(database, "select count(*) from territories") == [(7,)]


def test_a_build_waits_where_an_open_file_cannot_be_replaced(database, monkeypatch):
    """As on Windows, which is imitated."""
    replace, before = Path.replace, database.read_bytes()

    def unless_open(file, target):
        if target == database:
            raise PermissionError(13, "Access is denied")
        return replace(file, target)

    with monkeypatch.context() as windows, pytest.raises(popduck.PopduckError, match=r"\.waiting"):
        windows.setattr(Path, "replace", unless_open)
        popduck.build(STUDY, database)
    assert database.read_bytes() == before and beside(database) == [f"{database.name}.waiting"]
    popduck.build(STUDY, database)
    assert beside(database) == []


def test_rows_are_read_from_a_file_that_a_writer_still_has(database):
    with other_process(database) as run:
        run("insert into popduck_assumptions.dwellings values ('nowhere', null, 2020, 1)")
        with pytest.raises(popduck.PopduckError, match="unknown territory 'nowhere'"):
            popduck.build(database)
