"""Keeps dbt's parsed project between builds, which saves a few seconds each time.

dbt's own partial parsing starts afresh whenever the database's path changes, as it does in every build.
"""

import hashlib
import os
import tempfile
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from dbt.contracts.graph.manifest import Manifest

from popduck.inputs.shipped import PROJECT_DIR

_PARTS = ("dbt_project.yml", "profiles.yml", "models/**/*", "seeds/**/*", "sql/**/*", "tests/data_tests/**/*")
_MOST_KEPT = 6


def project_hash() -> str:
    """Changes with any file of the dbt project, its place, or the version of dbt."""
    digest = hashlib.sha256(f"{PROJECT_DIR} {version('dbt-core')} {version('dbt-duckdb')}".encode())
    for path in sorted(path for part in _PARTS for path in PROJECT_DIR.glob(part) if path.is_file()):
        if path.suffix != ".pyc":
            digest.update(str(path).encode() + path.read_bytes())
    return digest.hexdigest()[:32]


def load(database: str) -> Any:
    """The manifest kept for databases of this name, which dbt writes into it, or None."""
    try:
        manifest = Manifest.from_msgpack(_file(database).read_bytes())
    except Exception:  # whatever is wrong with the file, parsing again puts it right
        return None
    manifest.build_flat_graph()
    return manifest


def keep(manifest: Any, database: str) -> None:
    """Store a freshly parsed manifest, if there is anywhere to."""
    with suppress(OSError, RuntimeError):
        file = _file(database)
        file.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=file.parent, suffix=".msgpack", delete=False) as draft:
            draft.write(manifest.to_msgpack())
        Path(draft.name).replace(file)
        for old in sorted(file.parent.glob("*.msgpack"), key=os.path.getmtime)[:-_MOST_KEPT]:
            old.unlink()


def _file(database: str) -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return home / "popduck" / f"{project_hash()}-{database}.msgpack"
