"""Finds a study's data files and their options."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.formats.containers import is_clutter
from popduck.inputs.tables import TABLES
from popduck.study import Study
from popduck.study.files import FileOptions


def data_files(study: Study, findings: Findings) -> dict[str, list[Path]]:
    """The files of each table: `data/TABLE.ext`, and any in `data/TABLE/`."""
    found: dict[str, list[Path]] = {name: [] for name in TABLES}
    for entry, every in _entries(study).items():
        name = entry.name.split(".")[0].lower()
        paths = [path for path in every if not options_for(study, path).ignore]
        own = replace(findings, file=f"data/{entry.name}")
        if name in found:
            found[name] += paths
        elif paths and (nearest := get_close_matches(name, TABLES, n=1, cutoff=0.7)):
            own.refuse(
                f"there is no table {name!r}. Rename it to {nearest[0]}, or put it in data/{nearest[0]}/."
            )
        elif paths:
            own.note("file_ignored")
    return found


def refuse_unused_options(study: Study, other_names: Iterable[str], findings: Findings) -> None:
    """Refuse each `[files]` entry that matches no data file, and none of `other_names`."""
    names = [name for paths in _entries(study).values() for path in paths for name in _names(path, study)]
    names += other_names
    for pattern in study.files:
        if not _matches(pattern, names):
            findings.problems.append(study.problem(f'files."{pattern}"', "no data file has this name."))


def options_for(study: Study, path: Path) -> FileOptions:
    """The options for a file."""
    return options_called(study, *_names(path, study))


def options_called(study: Study, *names: str) -> FileOptions:
    """The options of every `[files]` entry that matches one of these names; later entries win."""
    stated: dict[str, Any] = {"country": study.country}
    for pattern, options in study.files.items():
        if _matches(pattern, names):
            stated |= options.model_dump(exclude_unset=True)
    return FileOptions(**stated)


def _entries(study: Study) -> dict[Path, list[Path]]:
    """Each file or folder directly in `data/`, with the files that it stands for."""
    found = {}
    for entry in sorted(study.data_dir.iterdir()) if study.data_dir.is_dir() else []:
        paths = sorted(path for path in entry.rglob("*") if not path.is_dir()) if entry.is_dir() else [entry]
        found[entry] = [path for path in paths if not is_clutter(path.relative_to(study.data_dir).as_posix())]
    return found


def _names(path: Path, study: Study) -> list[str]:
    """What `[files]` may call a file: its name, with up to three of the folders above it."""
    parts = path.resolve().parts if not path.is_relative_to(study.path.parent) else path.parts
    return ["/".join(parts[start:]) for start in range(len(parts))][-4:]


def _matches(pattern: str, names: Sequence[str]) -> bool:
    return any(name == pattern or fnmatchcase(name, pattern) for name in names)
