"""Files are written whole, with Windows' refusals and permissions simulated."""

from pathlib import Path

import pytest

import popduck
from popduck.inputs.saving import replacing


def test_a_draft_is_not_made_in_a_private_folder(tmp_path, monkeypatch):
    """On Windows, a folder made with the mode 0o700 is its owner's alone, and so is each file made in it."""
    modes, make = [], Path.mkdir

    def recording(path, mode=0o777, **options):
        modes.append((path, mode))
        make(path, mode, **options)

    monkeypatch.setattr(Path, "mkdir", recording)
    with replacing(tmp_path / "report.html") as draft:
        draft.write_text("new")
    assert (draft.parent, 0o777) in modes
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


def test_finished_work_is_kept_if_the_target_is_open(tmp_path, monkeypatch):
    def as_on_windows(*_):
        raise PermissionError(13, "Access is denied")

    (tmp_path / "book.xlsx").write_text("old")
    (tmp_path / "book.new.xlsx").write_text("mine")
    monkeypatch.setattr(Path, "replace", as_on_windows)
    with (
        pytest.raises(popduck.PopduckError, match=r"book.new1.xlsx"),
        replacing(tmp_path / "book.xlsx") as draft,
    ):
        draft.write_text("new")
    found = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert found == {"book.xlsx": "old", "book.new.xlsx": "mine", "book.new1.xlsx": "new"}
