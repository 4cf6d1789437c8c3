"""Where the dbt project, its seeds and the examples are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

PROJECT_DIR = _PACKAGE / "_project" if (_PACKAGE / "_project").is_dir() else _PACKAGE.parents[1]
"""Inside the installed package, or the root of a checkout."""

DEMO_STUDY = PROJECT_DIR / "examples" / "demo"

INPUT_SCHEMA = "popduck_input"
"""The study as it was read."""

WORK_SCHEMA = "popduck_work"
"""The models between the inputs and `main`."""
