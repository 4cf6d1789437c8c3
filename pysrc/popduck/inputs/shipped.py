"""What ships with popduck: the folder of its dbt project, seeds and demo."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

PROJECT_DIR = _PACKAGE / "_project" if (_PACKAGE / "_project").is_dir() else _PACKAGE.parents[1]
"""Inside the installed package, or the root of a checkout."""

DEMO_STUDY = PROJECT_DIR / "examples" / "demo"
