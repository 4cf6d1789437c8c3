"""Writes a file whole or not at all, and never over a study's files or a database."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from os.path import lexists
from pathlib import Path

from popduck.errors import Fault, PopduckError
from popduck.study import load_study

_PARTS = ("data", "editions", "seeds", "fetched.csv")
"""What a study reads, beside its study file."""


def is_database(path: Path) -> bool:
    """Whether `path` is a DuckDB file."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(12)[8:] == b"DUCK"


def refuse_study_file(target: Path, near: str | Path = "") -> None:
    """Raise if `target` is, or would become, a study file or one of a study's inputs, by any path.

    A study's inputs may be links to files elsewhere. Those are known for the studies around the target,
    around `near`, and around the working folder.
    """
    real = target.resolve()
    starts = (target.absolute(), real, Path(near).absolute(), Path("study.toml").absolute())
    folders = {folder for start in starts for folder in (start, *start.parents)}
    parts = (folder / part for folder in folders if _has_study(folder) for part in _PARTS)
    inputs = {path.resolve() for part in parts for path in (part, *part.glob("*"), *part.glob("*/*"))}
    if real.suffix.lower() == ".toml" or not inputs.isdisjoint((real, *real.parents)):
        cause = "is where a study keeps its settings or data, and is left alone. Choose another --out."
        raise PopduckError(Fault(str(target), "", cause))


def _has_study(folder: Path) -> bool:
    """A `study.toml` counts even if it has faults. A file of another name counts if it reads as a study."""
    for file in folder.glob("*.toml"):
        with suppress(PopduckError):
            if file.name == "study.toml" or load_study(file):
                return True
    return False


@contextmanager
def replacing(target: Path, near: str | Path = "") -> Iterator[Path]:
    """A path to write to, which takes the place of `target` if all goes well. `near` is its database."""
    try:
        refuse_study_file(target, near)
        real = target.resolve()
        # DuckDB keeps a database's latest changes in a log beside it.
        if real.is_dir() or is_database(real.with_name(real.name.removesuffix(".wal"))) or is_database(real):
            kind = "folder" if real.is_dir() else "database"
            cause = f"is a {kind}, and is left alone. Choose another --out."
            raise PopduckError(Fault(str(target), "", cause))
        real.parent.mkdir(parents=True, exist_ok=True)
        with draft_folder(real.parent) as folder:
            draft = folder / real.name
            yield draft
            if real.exists():
                shutil.copymode(real, draft)
            put_in_place(draft, real)
    except OSError as error:
        cause = f"cannot be written, and is left as it was: {error.strerror or error}"
        raise PopduckError(Fault(str(target), "", cause)) from None


@contextmanager
def writing_to(target: Path) -> Iterator[None]:
    """Turn any failure of the disk into a message."""
    try:
        yield
    except OSError as error:
        raise PopduckError(Fault(str(target), "", f"cannot be written: {error.strerror or error}.")) from None


@contextmanager
def draft_folder(within: Path) -> Iterator[Path]:
    """A hidden folder on the same disk as `within`, so that a file leaves it in one step.

    `tempfile` will not do: on Windows its folders are their owner's alone, and so is a file moved out of one.
    """
    folder = within / f".popduck-{secrets.token_hex(8)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def put_in_place(draft: Path, target: Path, spare_folder: Path | None = None) -> None:
    """Rename `draft` over `target`. Windows refuses while the target is open, and the draft is then kept."""
    try:
        draft.replace(target)
    except PermissionError:
        names = (f"{target.stem}.new{number or ''}{target.suffix}" for number in count())
        spares = ((spare_folder or target.parent) / name for name in names)
        spare = draft.rename(next(path for path in spares if not lexists(path)))
        cause = (
            "cannot be replaced, and is left as it was. Is it open in another program? "
            f"The new file is saved as {spare}."
        )
        raise PopduckError(Fault(str(target), "", cause)) from None
