"""Starts a whole study from downloads, for a Spanish province or a NUTS region."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import polars as pl

from popduck.errors import Fault, PopduckError, refuse
from popduck.inputs.downloads import eurostat, ine
from popduck.inputs.downloads.catalogue import NamedTable, catalogue
from popduck.inputs.downloads.client import Client, Download, DownloadError, Progress, QueuedError
from popduck.inputs.downloads.fetching import SERVICES, file_stem, install, packed
from popduck.inputs.loading import read_table
from popduck.inputs.readers.coverage import check_ends
from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.vocabulary import vocabulary_in
from popduck.inputs.saving import draft_folder, writing_to
from popduck.inputs.sources import Source
from popduck.inputs.starting import refuse_existing, study_files, territories_of, write_files
from popduck.inputs.tables import TABLES
from popduck.study.files import FileOptions

_NUTS_LEVELS = {2: "country", 3: "nuts1", 4: "nuts2", 5: "nuts3"}


class _File(NamedTuple):
    entry: NamedTable
    path: Path
    address: str

    @property
    def name(self) -> str:
        return f"{self.entry.table}/{self.path.name}"

    @property
    def source(self) -> Source:
        options = FileOptions(skip_unknown=True, source=self.entry.source or None)
        return Source(self.path, f"data/{self.name}", options)


def init_from_downloads(
    folder: str | Path,
    area: str,
    warn: Callable[[str], None],
    server: str | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Start a study of `ine:PROVINCE` or `eurostat:REGION`, and return the files written.

    Without a population nothing is written. Another table that fails is left out, and `warn` is told why.
    """
    root, (service, _, code) = Path(folder), area.partition(":")
    if (service := service.lower()) not in SERVICES or not code:
        raise DownloadError(area, "give a province as in ine:29, or a NUTS region as in eurostat:ES61.")
    refuse_existing([root / "study.toml", root / "data" / "territories.csv"])
    entries = catalogue(service, root)
    if not entries or not TABLES[entries[0].table].base:
        raise PopduckError(Fault(str(root / "seeds"), "", f"names no table of population for {service}."))
    existing = next(one for one in (root, *root.resolve().parents) if one.is_dir())
    with writing_to(existing), draft_folder(existing) as temporary:
        client = Client(temporary, server, progress)
        code = ine.checked_province(code) if service == "ine" else code.upper()
        regions = eurostat.regions(client, entries[0].id, code, entries[0].select) if service != "ine" else {}

        def download(entry: NamedTable) -> _File:
            if regions:
                found = eurostat.of_regions(client, entry.id, regions, entry.select)
            else:
                found = _of_province(client, entry, code)
            (temporary / entry.table).mkdir(exist_ok=True)
            path = packed(found, file_stem(f"{service}:{entry.id}".lower(), code, entry.select))
            return _File(entry, path.replace(temporary / entry.table / path.name), found.address)

        files = _available([entry for entry in entries if TABLES[entry.table].base], download, warn)
        people = [file.source for file in files]
        tree = _nuts_tree(regions, code) if regions else territories_of([], people, [code])
        counts, problems = _read("population", people, tree, root)
        refuse(problems)
        unread = []
        for file in _available([entry for entry in entries if not TABLES[entry.table].base], download, warn):
            files.append(file)
            if problems := _read(file.entry.table, [file.source], tree, root)[1]:
                unread.append(file)
                warn(f"{problems[0]} The file is kept, with `ignore = true` in study.toml.")

        texts = study_files(root, tree, counts, _options(files, unread), _breaks(counts))
        write_files(root, texts)
        return [*texts, *(install(file.path, file.address, file.entry.table, root) for file in files)]


def _of_province(client: Client, entry: NamedTable, code: str) -> Download:
    try:
        return ine.download(client, entry.id, code, entry.select)
    except ine.NotByPlaceError:  # a national table serves every province
        return ine.download(client, entry.id, None, entry.select)


def _available(
    entries: list[NamedTable], download: Callable[[NamedTable], _File], warn: Callable[[str], None]
) -> list[_File]:
    """The tables that arrive. One that is only queued stops the study, and so does having no population."""
    files, failures = [], []
    for entry in entries:
        try:
            files.append(download(entry))
        except QueuedError:
            raise
        except DownloadError as error:
            failures.append((entry, error))
    for entry, failure in failures:
        has_other = any(file.entry.table == entry.table for file in files)
        if TABLES[entry.table].base and not has_other:
            raise failure
        warn(f"The study has no {entry.table}{f' from table {entry.id}' * has_other}. {failure}")
    return files


def _breaks(counts: pl.DataFrame) -> str:
    """The year in which the rows with no source, which a study prefers, take over from an older source."""
    first = counts.filter(pl.col("source").is_null()).select(pl.min("year")).item()
    if first is None or counts.filter(pl.col("year") < first).is_empty():
        return ""
    return f"census_breaks = [{first - 1}]  # the counts from {first} on come from another source\n"


def _nuts_tree(names: dict[str, str], code: str) -> pl.DataFrame:
    """A NUTS code is its parent's with one more character. Those above the study's region are partial."""

    def parent(key: str) -> str | None:
        return next((key[:end] for end in range(len(key) - 1, 1, -1) if key[:end] in names), None)

    rows = [
        (key, name, _NUTS_LEVELS[len(key)], parent(key), None, len(key) < len(code), "", "")
        for key, name in names.items()
    ]
    return pl.DataFrame(rows, schema=TABLES["territories"].schema, orient="row")


def _read(
    table: str, sources: list[Source], tree: pl.DataFrame, root: Path
) -> tuple[pl.DataFrame, list[Fault]]:
    """The rows of these files, and why a build would refuse them or find nothing in them."""
    findings = Findings()
    reading = Reading(TABLES[table], findings, vocabulary=vocabulary_in(root), known=Gazetteer(tree))
    rows = read_table(sources, reading)
    check_ends(rows, TABLES[table], set(), findings)
    empty = [Fault(sources[0].label, "", "has no figures for these territories.")] * rows.is_empty()
    return rows, findings.problems or empty


def _options(files: list[_File], unread: list[_File]) -> str:
    text = "".join(
        f'\n[files."{table}/*"]\nskip_unknown = true  # the files may cover more than this study\n'
        for table in sorted({file.entry.table for file in files})
    )
    for file in files:
        stem = file.name.removesuffix(file.path.suffix)  # fetched again, it may come in pieces
        if file in unread:
            text += f'\n[files."{file.name}"]\nignore = true  # `popduck read` shows why\n'
        elif source := file.entry.source:
            text += f'\n[files."{stem}.*"]\nsource = {json.dumps(source)}  # used in the earlier years\n'
    return text
