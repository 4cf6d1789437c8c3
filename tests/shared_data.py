"""Published data that the project may not carry, read from a folder beside the checkout."""

import tomllib
from pathlib import Path

import pytest

from benchmarks import SHARED

ROOT = Path(__file__).resolve().parents[1]


def shared(relative):
    """The path of a published data set; the test is skipped where it is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} is published data that is not part of this repository")
    return path


def fault(relative):
    """The folder of a study under `faults/`, and the query that is true when popduck gets it right."""
    study = shared(f"faults/{relative}")
    return study, tomllib.loads((study.parent / "checks.toml").read_text("utf-8"))[study.name]["sql"]
