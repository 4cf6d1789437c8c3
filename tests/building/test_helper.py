"""The second process of a build."""

import os

import pytest

from popduck import PopduckError, Problem
from popduck.building.helper import helper


def test_it_answers_from_another_process_whatever_the_folder_holds(tmp_path, monkeypatch):
    (tmp_path / "signal.py").write_text("raise SystemExit(7)")
    monkeypatch.chdir(tmp_path)
    with helper("os:getppid") as call:
        assert call() == os.getpid()


def test_what_it_prints_does_not_spoil_its_answer():
    with helper("os:write") as call:
        assert call(1, b"noise") == 5


def test_its_error_is_raised_here():
    problem = Problem("población.csv", "row 2", "is wrong.")
    with helper("popduck.errors:refuse") as call, pytest.raises(PopduckError) as caught:
        call([problem])
    assert caught.value.problems == [problem]


def test_its_death_is_explained():
    with helper("signal:raise_signal") as call, pytest.raises(PopduckError, match="ended with code -9"):
        call(9)
