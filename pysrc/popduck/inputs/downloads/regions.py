"""Starts a whole study from downloads, for a Spanish province or a NUTS region."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from popduck.errors import Fault, PopduckError
from popduck.inputs.downloads import eurostat, ine
from popduck.inputs.downloads.catalogue import NamedTable, catalogue
from popduck.inputs.downloads.client import Client, DownloadError, Progress
from popduck.inputs.downloads.fetching import SERVICES, downloaded, file_stem, install, scratch
from popduck.inputs.finding import vocabulary_in
from popduck.inputs.loading import read_table
from popduck.inputs.readers.coverage import check_ends
from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.sources import Source
from popduck.inputs.starting import refuse_existing, study_files, territories_of, write_files
from popduck.inputs.tables import TABLES
from popduck.study.files import FileOptions

_NUTS_LEVELS = {2: "country", 3: "nuts1", 4: "nuts2", 5: "nuts3"}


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
    with scratch(next(one for one in (root, *root.resolve().parents) if one.is_dir())) as temporary:
        client = Client(temporary, server, progress)
        code = ine.checked_province(code) if service == "ine" else code.upper()
        regions = eurostat.regions(client, entries[0].id, code, entries[0].select) if service != "ine" else {}

        def download(entry: NamedTable) -> tuple[Path, str]:
            within, select = (
                (None, {**entry.select, "geo": ",".join(regions)}) if regions else (code, entry.select)
            )
            path, address = downloaded(client, f"{service}:{entry.id}", within, select)
            (temporary / entry.table).mkdir(exist_ok=True)
            stem = file_stem(f"{service}:{entry.id}".lower(), code, entry.select)
            return path.replace(temporary / entry.table / f"{stem}{path.suffix}"), address

        files = [(entry.table, *download(entry)) for entry in entries if TABLES[entry.table].base]
        people = [path for _, path, _ in files]
        tree = _nuts_tree(regions, code) if regions else territories_of(None, people, [code])
        if problems := _problems("population", people, tree, root):
            raise PopduckError(problems)
        unread = []
        for entry in entries[len(files) :]:
            try:
                path, address = download(entry)
            except DownloadError as error:
                warn(f"The study has no {entry.table}. {error}")
                continue
            files.append((entry.table, path, address))
            if problems := _problems(entry.table, [path], tree, root):
                unread.append(f"{entry.table}/{path.name}")
                warn(f"{problems[0]} The file is kept, with `ignore = true` in study.toml.")
        texts = study_files(root, tree, people, _options({table for table, _, _ in files}, unread))
        write_files(root, texts)
        return [*texts, *(install(path, address, table, root) for table, path, address in files)]


def _nuts_tree(names: dict[str, str], code: str) -> pl.DataFrame:
    """A NUTS code is its parent's with one more character. Those above the study's region are partial."""

    def parent(key: str) -> str | None:
        return next((key[:end] for end in range(len(key) - 1, 1, -1) if key[:end] in names), None)

    rows = [
        (key, name, _NUTS_LEVELS[len(key)], parent(key), None, len(key) < len(code), "", "")
        for key, name in names.items()
    ]
    return pl.DataFrame(rows, schema=TABLES["territories"].schema, orient="row")


def _problems(table: str, paths: list[Path], tree: pl.DataFrame, root: Path) -> list[Fault]:
    """Why a build would refuse these files, or find nothing in them."""
    findings, options = Findings(), FileOptions(skip_unknown=True)
    sources = [Source(path, f"data/{table}/{path.name}", options) for path in paths]
    rows = read_table(
        sources, Reading(TABLES[table], options, vocabulary_in(root), findings, known=Gazetteer(tree))
    )
    check_ends(rows, TABLES[table], set(), findings)
    empty = [Fault(sources[0].label, "", "has no figures for these territories.")] * rows.is_empty()
    return findings.problems or empty


def _options(tables: set[str], unread: list[str]) -> str:
    skipped = (
        f'\n[files."{table}/*"]\nskip_unknown = true  # the files may cover more than this study\n'
        for table in sorted(tables)
    )
    ignored = (f'\n[files."{name}"]\nignore = true  # `popduck read` shows why\n' for name in unread)
    return "".join((*skipped, *ignored))
