"""Reads one file as a build would."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl
from pydantic import ValidationError

from popduck.errors import Fault, PopduckError, refuse, suggest
from popduck.inputs.countries import check_country
from popduck.inputs.finding import data_files, options_for
from popduck.inputs.loading import load_table, read_table, with_days
from popduck.inputs.readers.explaining import entry
from popduck.inputs.readers.findings import Findings, in_brief
from popduck.inputs.readers.output import as_written
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.vocabulary import vocabulary_in
from popduck.inputs.sources import Source, sources_of
from popduck.inputs.tables import TABLES
from popduck.study import Study, load_study
from popduck.study.files import FileOptions
from popduck.study.loading import problems_of


def read(
    file: str | Path,
    table: str,
    *,
    study: str | Path | None = None,
    notes: Callable[[str], None] | None = None,
    explain: Callable[[str], None] | None = None,
    **options: Any,
) -> pl.DataFrame:
    """The file as the tidy input table called `table`. Raises PopduckError with all its problems.

    `options` are those of `[files]` in a study. `study` gives territories, options and vocabulary;
    it is found without asking for a file inside one.
    `notes` is called with each thing that was assumed or dropped, and `explain` with lines that say what
    each sheet and column was taken for, even if the file is then refused.
    """
    path = Path(file)
    if table not in TABLES:
        raise PopduckError(Fault("", "", f"there is no table {table!r}. {suggest(table, TABLES)}"))
    location = study or _study_around(path)
    own, known = load_study(location) if location else Study(), None
    if location and not TABLES[table].has("parent_id"):
        territories = _loaded(own, "territories", None, faults := Findings())
        refuse(faults.problems)
        known = Gazetteer(territories) if territories.height else None
    try:
        chosen = FileOptions(**options_for(own, path).model_dump(exclude_unset=True) | options)
    except ValidationError as error:
        raise PopduckError(problems_of(error, FileOptions, "")) from None

    check_country(options.get("country"))
    findings = Findings(mapping=[] if explain else None)
    base = Reading(TABLES[table], findings, known=known)
    if location:
        base = replace(base, vocabulary=vocabulary_in(own.path.parent))
    if known and TABLES[table].stock and not TABLES[table].base:
        base = replace(base, day=with_days(own, _loaded(own, "population", known, Findings()))[1])
    rows = read_table([Source(path, str(path), chosen)], base)
    if explain:
        given = chosen.model_dump(exclude_unset=True)
        for line in (*(findings.mapping or ()), *entry(path.name, findings.pins, given)):
            explain(line)
    refuse(findings.problems)
    if notes:
        for line in in_brief(findings.notes):
            notes(line)
    return as_written(rows, TABLES[table])


def _loaded(study: Study, name: str, known: Gazetteer | None, findings: Findings) -> pl.DataFrame:
    """One of the study's tables. Faults in its others do not stop the reading of one file."""
    sources = sources_of(study, {name: data_files(study, Findings())[name]}, findings)
    return load_table(study, TABLES[name], sources[name], known, findings)


def _study_around(path: Path) -> Path | None:
    folders = (folder.parent for folder in path.resolve().parents[:3] if folder.name == "data")
    return next((folder for folder in folders if (folder / "study.toml").is_file()), None)
