"""Where the rows of each input table come from: files, a query, or a frame that the caller has fetched."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import polars as pl

from popduck.errors import suggest
from popduck.inputs import fetched
from popduck.inputs.finding import data_files, options_called, options_for, refuse_unused_options
from popduck.inputs.queries import query_key, query_label, run_queries
from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.formats import frames
from popduck.inputs.tables import TABLES
from popduck.study import Study
from popduck.study.files import FileOptions

Given = Mapping[str, tuple[str, pl.DataFrame]]
"""For an input table's name: a label for messages, and rows that have already been fetched."""


class Source(NamedTuple):
    """A file or a frame, with its name in messages and the options for reading it."""

    content: Path | pl.DataFrame
    label: str
    options: FileOptions

    def sha256(self) -> str:
        """Of a file's bytes, or of the headings and cells that are read from a frame, in any row order."""
        if isinstance(self.content, Path):
            return fetched.digest(self.content)
        fields = frames.sheet(self.content).fields
        digest = hashlib.sha256(repr([one.heading for one in fields]).encode())
        cells = pl.DataFrame({str(number): one.values for number, one in enumerate(fields)})
        for part in cells.sort(cells.columns).iter_slices(100_000) if fields else ():
            digest.update(part.write_csv(include_header=False).encode())
        return digest.hexdigest()


def all_sources(study: Study, given: Given, findings: Findings) -> dict[str, list[Source]]:
    """The sources of every input table: its files, then its query, then its given frame."""
    _check_names(study, given, findings)
    sources = sources_of(study, data_files(study, findings), findings)
    for table, (label, frame) in given.items():
        options = options_called(study, label)
        if table in TABLES and not options.ignore:
            sources[table].append(Source(frame, label, options))
    return sources


def sources_of(study: Study, paths: Mapping[str, list[Path]], findings: Findings) -> dict[str, list[Source]]:
    """For each table in `paths`, those files and the result of its query."""

    def of_file(path: Path) -> Source:
        return Source(path, path.relative_to(study.path.parent).as_posix(), options_for(study, path))

    sources = {table: [*map(of_file, own)] for table, own in paths.items()}
    options = {table: options_called(study, query_key(table)) for table in paths if table in study.queries}
    wanted = [table for table in options if not options[table].ignore]
    for table, frame in run_queries(study, wanted, findings).items():
        sources[table].append(Source(frame, query_label(study, table), options[table]))
    return sources


def _check_names(study: Study, given: Given, findings: Findings) -> None:
    """Refuse a query or a frame for a table that does not exist, and options that are for nothing."""
    labelled = [(table, query_label(study, table)) for table in study.queries]
    labelled += [(table, label) for table, (label, _) in given.items()]
    for table, label in labelled:
        if table not in TABLES:
            cause = f"there is no input table {table!r}. {suggest(table.lower(), TABLES)}"
            replace(findings, file=label).refuse(cause)
    names = [*map(query_key, study.queries), *(label for label, _ in given.values())]
    refuse_unused_options(study, names, findings)
    if study.attach and not study.queries:
        findings.note("file_ignored-attach", file=study.path.name)
