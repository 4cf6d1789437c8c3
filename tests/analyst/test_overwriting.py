"""Nothing that popduck writes takes the place of a study's files or a database."""

import shutil
from pathlib import Path

import pytest

import commands
import popduck
from popduck.inputs.shipped import DEMO_STUDY
from popduck.inputs.starting import init
from studies import copy_study

WRITERS = {
    "export": lambda database, out: popduck.export(database, out, tables="territories"),
    "report": lambda database, out: popduck.write_report(database, out, territories="01001"),
    "build": lambda _, out: popduck.build(DEMO_STUDY, out),
}


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def study(tmp_path, monkeypatch):
    """The working folder: a study with links that lead into it and out of it."""
    monkeypatch.chdir(folder := copy_study(DEMO_STUDY, tmp_path / "study"))
    (folder / "fetched.csv").write_text("file,address,date,sha256\n")
    (folder / "seeds").mkdir()
    (folder / "seeds/sexes.csv").touch()
    (folder / "data/births.csv").rename(tmp_path / "births.csv")
    (folder / "data/births.csv").symlink_to(tmp_path / "births.csv")
    (tmp_path / "linked.csv").symlink_to(folder / "data/population.csv")
    (tmp_path / "linked").symlink_to(folder / "data")
    return folder


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    "out",
    [
        *("data/population.csv", "data/new.csv", "seeds/sexes.csv", "fetched.csv", "seeds/../data/zones.csv"),
        *("../linked.csv", "../linked/population.csv", "data/births.csv", "../births.csv"),
    ],
)
def test_a_studys_inputs_are_left_alone(demo_database, study, writer, out):
    before = contents(study.parent)
    with pytest.raises(popduck.PopduckError, match="is where a study keeps"):
        WRITERS[writer](demo_database, out)
    assert contents(study.parent) == before


@pytest.mark.parametrize(
    "arguments",
    [("export", "--table", "territories", "--out", "data"), ("report", "--out", "study.toml")],
    ids=["a folder", "the study file"],
)
def test_the_commands_refuse_too(demo_database, study, arguments):
    before = contents(study)
    assert "is where a study keeps" in commands.popduck(*arguments, demo_database, succeeds=False).stderr
    assert contents(study) == before


def test_a_study_is_known_from_anywhere_and_by_any_name(demo_database, tmp_path):
    folder = copy_study(DEMO_STUDY, tmp_path)
    (folder / "study.toml").rename(folder / "low.toml")
    with pytest.raises(popduck.PopduckError, match="is where a study keeps"):
        popduck.export(demo_database, folder / "data/population.csv")


def test_a_linked_input_is_known_from_the_database_beside_it(demo_database, study, monkeypatch):
    monkeypatch.chdir(study.parent)
    with pytest.raises(popduck.PopduckError, match="is where a study keeps"):
        popduck.export(shutil.copy(demo_database, study), "births.csv")


@pytest.mark.parametrize("out", ["copy.csv", "link.csv", "copy.csv.wal"])
def test_a_database_and_its_log_are_left_alone(demo_database, tmp_path, out):
    (tmp_path / "link.csv").symlink_to(shutil.copy(demo_database, tmp_path / "copy.csv"))
    before = contents(tmp_path)
    with pytest.raises(popduck.PopduckError, match="is a database"):
        popduck.write_report(demo_database, tmp_path / out)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("writer", "out"), [("export", "results/totals.csv"), ("report", "report.html")])
def test_an_earlier_result_in_the_studys_folder_is_replaced(demo_database, study, writer, out):
    WRITERS[writer](demo_database, out)
    Path(out).write_text("earlier")
    WRITERS[writer](demo_database, out)
    assert "Anatia" in Path(out).read_text("utf-8")


def test_a_data_folder_of_no_study_may_be_written_in(demo_database, tmp_path):
    (tmp_path / "pyproject.toml").write_text('[project]\nname = "mine"\n')
    assert popduck.export(demo_database, tmp_path / "data", tables="totals") == [tmp_path / "data/totals.csv"]


def test_init_does_not_write_through_a_link(tmp_path):
    (tmp_path / "study.toml").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(popduck.PopduckError, match="exists already"):
        init(tmp_path)
    assert not (tmp_path / "elsewhere").exists()
