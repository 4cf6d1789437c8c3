"""Files that are the same for every study, kept between builds in the user's cache folder."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import duckdb
import platformdirs

from popduck.inputs.shipped import PROJECT_DIR

_PARTS = ("dbt_project.yml", "profiles.yml", "models/**/*", "seeds/**/*", "sql/**/*", "tests/data_tests/**/*")
_PACKAGES = (
    *("dbt-core", "dbt-duckdb", "dbt-adapters", "dbt-common"),
    *("duckdb", "numpy", "polars", "pyarrow", "pydantic", "scipy"),
)
"""Those that work on the tables once they are read."""

_MOST_KEPT = 6


def code_hash() -> str:
    """Changes with any file of popduck, its place, or the version of a package that it computes with."""
    digest = hashlib.sha256(f"{PROJECT_DIR} {_python_hash()}".encode())
    for path in sorted(path for part in _PARTS for path in PROJECT_DIR.glob(part) if path.is_file()):
        if path.suffix != ".pyc":
            digest.update(str(path).encode() + path.read_bytes())
    return digest.hexdigest()[:32]


def file(code: str, suffix: str) -> Path:
    """Where the file of this kind is kept for a `code_hash`. Raises RuntimeError if there is no home."""
    return platformdirs.user_cache_path("popduck", appauthor=False).expanduser() / f"{code}{suffix}"


def keep(code: str, suffix: str, write: Callable[[Path], object]) -> None:
    """Have a file written and put it in the cache, whole or not at all, if there is anywhere to."""
    with suppress(OSError, RuntimeError, duckdb.Error):
        kept = file(code, suffix)
        kept.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=kept.parent) as folder:
            write(draft := Path(folder) / kept.name)
            draft.replace(kept)
        for old in sorted(kept.parent.glob(f"*{suffix}"), key=os.path.getmtime)[:-_MOST_KEPT]:
            old.unlink()


@cache
def _python_hash() -> str:
    digest = hashlib.sha256(f"{sys.version} {[version(package) for package in _PACKAGES]}".encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.*")):
        if path.suffix in (".py", ".toml"):
            digest.update(path.read_bytes())
    return digest.hexdigest()
