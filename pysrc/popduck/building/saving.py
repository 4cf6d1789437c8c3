"""Writes a file whole or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from popduck.errors import PopduckError, Problem


def is_database(path: Path) -> bool:
    """Whether `path` is a DuckDB file."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(12)[8:] == b"DUCK"


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `target` if all goes well."""
    try:
        if target.is_dir() or is_database(target):
            kind = "folder" if target.is_dir() else "database"
            raise PopduckError(
                Problem(str(target), "", f"is a {kind}, and is left alone. Choose another --out.")
            )
        real = target.resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".popduck-", dir=real.parent) as folder:
            draft = Path(folder) / real.name
            yield draft
            if real.exists():
                shutil.copymode(real, draft)
            draft.replace(real)
    except OSError as error:
        cause = f"cannot be written, and is left as it was: {error.strerror or error}"
        raise PopduckError(Problem(str(target), "", cause)) from None
