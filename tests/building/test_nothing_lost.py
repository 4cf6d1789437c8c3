"""Whatever happens to a build, the last good database stays whole."""

import resource
import shutil
import signal
import time

import pytest

import commands
import popduck
from shared_data import ROOT
from studies import copy_study, one

pytestmark = pytest.mark.slow

STUDY = ROOT / "examples" / "idescat-shares"
STAGES = {"reading": ".*/started", "storing": ".*/popduck.duckdb", "running models": "popduck-*/compiled"}
"""The files that show how far a build has got."""


@pytest.fixture
def database(build_once, tmp_path):
    return shutil.copy(build_once("example_shares", STUDY), tmp_path / "it's {{ a }} #1.duckdb")


@pytest.fixture
def untouched(database):
    before = database.read_bytes()
    yield
    assert database.read_bytes() == before


def under_way(database, stage="storing"):
    """A build that has reached one of the `STAGES`."""
    process = commands.start(
        "build", STUDY, "--out", database, "--full", env={"TMPDIR": str(database.parent)}
    )
    while not any(database.parent.glob(STAGES[stage])):
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)
    return process


def leftovers(database):
    return [file.name for file in database.parent.iterdir() if file.name.startswith(".")]


def test_a_bad_table(database, untouched, tmp_path):
    study = copy_study(STUDY, tmp_path / "study")
    file = study / "data/population.csv"
    file.write_text(file.read_text() + file.read_text().splitlines()[1] + "\n")
    message = commands.popduck("build", study, "--out", database, succeeds=False).stderr
    assert "population.csv" in message and "142" in message and "duplicate" in message.lower()


def test_a_bad_study_leaves_no_folders(tmp_path):
    with pytest.raises(popduck.PopduckError):
        popduck.build(tmp_path / "absent", tmp_path / "new/folders/out.duckdb")
    assert list(tmp_path.iterdir()) == []


def test_a_bad_memory_limit(database, untouched, monkeypatch):
    monkeypatch.setenv("POPDUCK_MEMORY_LIMIT", "lots")
    with pytest.raises(popduck.PopduckError, match="POPDUCK_MEMORY_LIMIT: 'lots' is not an amount"):
        popduck.build(STUDY, database)


@pytest.mark.parametrize("stage", STAGES)
def test_ctrl_c(database, untouched, stage):
    process = under_way(database, stage)
    process.send_signal(signal.SIGINT)
    _, said = process.communicate(timeout=60)
    assert (process.returncode, leftovers(database)) == (130, [])
    assert "Stopped" in said and "Traceback" not in said


def test_a_full_disk(database, untouched):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    said = commands.popduck(
        "build", STUDY, "--out", database, "--full", succeeds=False, preexec_fn=no_room
    ).stderr
    assert "error:" in said and leftovers(database) == []


def test_a_killed_build_and_then_two_at_once(database):
    before = database.read_bytes()
    process = under_way(database)
    process.kill()
    process.communicate()
    assert database.read_bytes() == before and leftovers(database)

    both = [commands.start("build", STUDY, "--out", database) for _ in range(2)]
    assert [(process.communicate(), process.returncode)[1] for process in both] == [0, 0]
    assert leftovers(database) == []
    assert one(popduck.connect(database), "select count(distinct projection) from projected_totals") == 3


def test_another_kind_of_file_is_not_replaced(tmp_path):
    (tmp_path / "thesis.docx").write_text("years of work")
    with pytest.raises(popduck.PopduckError, match="is not a DuckDB file"):
        popduck.build(STUDY, tmp_path / "thesis.docx")
    assert (tmp_path / "thesis.docx").read_text() == "years of work"


def test_names_with_jinja_and_sql_stay_text(awkward):
    assert (
        one(awkward, "select name from territories where territory_id = 'N'")
        == "{{ 1 / 0 }}'; drop table territories; --"
    )
