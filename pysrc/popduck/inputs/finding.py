"""Finds a study's data files, their options and its own vocabulary."""

from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.formats.containers import is_clutter
from popduck.inputs.readers.vocabulary import Vocabulary, built_in
from popduck.inputs.tables import TABLES
from popduck.study import Study
from popduck.study.files import FileOptions


def data_files(study: Study, findings: Findings) -> dict[str, list[Path]]:
    """The files of each table: `data/TABLE.ext`, and any in `data/TABLE/`."""
    found: dict[str, list[Path]] = {name: [] for name in TABLES}
    entries = sorted(study.data_dir.iterdir()) if study.data_dir.is_dir() else []
    every = []
    for entry in entries:
        name = entry.name.split(".")[0].lower()
        paths = sorted(path for path in entry.rglob("*") if not path.is_dir()) if entry.is_dir() else [entry]
        paths = [path for path in paths if not is_clutter(path.relative_to(study.data_dir).as_posix())]
        every += paths
        paths = [path for path in paths if not options_for(study, path).ignore]
        own = replace(findings, file=f"data/{entry.name}")
        if name in found:
            found[name] += paths
        elif paths and (nearest := get_close_matches(name, TABLES, n=1, cutoff=0.7)):
            own.refuse(
                f"there is no table {name!r}. Rename it to {nearest[0]}, or put it in data/{nearest[0]}/."
            )
        elif paths:
            own.note("file_ignored", "It is not named after an input table, and is not read.", "suspicious")
    for pattern in study.files:
        if not any(_matches(pattern, path, study) for path in every):
            findings.problems.append(study.problem(f'files."{pattern}"', "no data file has this name."))
    return found


def options_for(study: Study, path: Path) -> FileOptions:
    """The options of every `[files]` entry that matches; later entries win."""
    stated: dict[str, Any] = {}
    for pattern, options in study.files.items():
        if _matches(pattern, path, study):
            stated |= options.model_dump(exclude_unset=True)
    return FileOptions(**stated)


def vocabulary_of(study: Study | None) -> Vocabulary:
    """The built-in vocabulary, with the lists in the study's `seeds/` folder."""
    own = study.path.parent / "seeds" if study else None
    return Vocabulary(own) if own and own.is_dir() else built_in()


def _matches(pattern: str, path: Path, study: Study) -> bool:
    parts = path.resolve().parts if not path.is_relative_to(study.path.parent) else path.parts
    endings = ["/".join(parts[start:]) for start in range(len(parts))]
    return any(ending == pattern or fnmatchcase(ending, pattern) for ending in endings[-4:])
