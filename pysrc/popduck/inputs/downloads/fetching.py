"""Downloads one table into a study. Nothing in the study changes until the whole table has arrived."""

import hashlib
import re
import zipfile
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from urllib.parse import unquote, urlsplit

from popduck.errors import Fault, PopduckError, suggest
from popduck.inputs.downloads import eurostat, ine, pxweb
from popduck.inputs.downloads.client import Client, Download, DownloadError, Progress, checked_address
from popduck.inputs.downloads.replies import sheets_in
from popduck.inputs.fetched import Fetched, digest, fetched, write_record
from popduck.inputs.saving import draft_folder, put_in_place, writing_to
from popduck.inputs.tables import TABLES

SERVICES = {"ine": ine.download, "eurostat": eurostat.download}
_SUFFIXES = (".json", ".px", ".zip")


def fetch(
    source: str,
    table: str,
    into: str | Path,
    *,
    server: str | None = None,
    within: str | None = None,
    select: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> Path:
    """Download `ine:ID`, `eurostat:CODE` or a PxWeb table's address to the study's `data/TABLE/`.

    Returns the file, which replaces any earlier download of the same source and selection.
    """
    study = Path(into).parent if Path(into).is_file() else Path(into)
    if table not in TABLES:
        raise PopduckError(Fault("", "", f"there is no table {table!r}. {suggest(table, TABLES)}"))
    if not study.is_dir():
        raise PopduckError(Fault(str(into), "", f"no such study. Start one with: popduck init {into}"))
    with writing_to(study), draft_folder(study) as folder:
        path, address = downloaded(Client(folder, server, progress), source, within, select or {})
        return install(path, address, table, study)


def downloaded(
    client: Client, source: str, within: str | None, select: Mapping[str, str]
) -> tuple[Path, str]:
    """A whole table as one file in the client's folder, and its address."""
    service, _, key = source.partition(":")
    if service.lower() in SERVICES:
        download, name = SERVICES[service.lower()](client, key, within, select), source.lower()
    elif service.lower() in ("http", "https"):
        download = pxweb.download(client, checked_address(source), within, select)
        parts = urlsplit(source)
        last = re.sub(r"(/data|/metadata|\.px)?/?$", "", unquote(parts.path)).rpartition("/")[2]
        name = f"{parts.hostname}_{last}"
    else:
        cause = "is no source. Give ine:ID, eurostat:CODE or the address of a PxWeb table."
        raise DownloadError(source, cause)
    stem = file_stem("_".join((name, *map("-".join, download.selected))), within, select)
    return packed(download, stem), download.address


def packed(download: Download, name: str) -> Path:
    """The download as one file, once each piece has been opened. Several pieces make a zip."""
    sheets = sheets_in(download.pieces, download.address, with_blanks=False)
    if not sum(sheet.having("value")[0].values.count() for sheet in sheets):
        raise DownloadError(download.address, "the reply holds no figures.")
    first = download.pieces[0]
    if len(download.pieces) == 1:
        return first.replace(first.with_name(name + download.suffix))
    with zipfile.ZipFile(path := first.with_name(f"{name}.zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, piece in enumerate(download.pieces, start=1):
            # With no date, the same figures make the same file, and a build can be reused.
            undated = zipfile.ZipInfo(f"{number:03}{download.suffix}")
            archive.writestr(undated, piece.read_bytes(), zipfile.ZIP_DEFLATED)
    return path


def file_stem(source: str, within: str | None, select: Mapping[str, str]) -> str:
    """A download's name with no suffix. The same request gets the same name, and so replaces the file."""
    chosen = (f"{key}-{value}" for key, value in sorted(select.items()))
    name = re.sub(r"[^\w-]+", "_", "_".join((source, (within or "").upper(), *chosen))).strip("_")
    return name if len(name) <= 80 else f"{name[:70]}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def other_selections(path: Path) -> list[Path]:
    """The files beside this download that came from the same table of the same service."""
    study = path.parents[2]
    tables = {study / name: one.address.partition("?")[0] for name, one in fetched(study).items()}
    return [
        other
        for other in sorted(path.parent.iterdir())
        if other != path and tables.get(other) == tables[path]
    ]


def install(path: Path, address: str, table: str, study: Path) -> Path:
    """Move a download into the study, in place of any earlier one of its name, and record it."""
    target, record = study / "data" / table / path.name, fetched(study)
    names = {one: one.relative_to(study).as_posix() for one in map(target.with_suffix, _SUFFIXES)}
    for one, name in names.items():
        if one.exists() and (name not in record or record[name].sha256 != digest(one)):
            cause = "exists already, and is not as popduck downloaded it. Move it first."
            raise PopduckError(Fault(str(one), "", cause))
    new = Fetched(names[target], address, date.today().isoformat(), digest(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    put_in_place(path, target, study)  # a spare copy in data/ would be read too
    for one in names.keys() - {target}:
        one.unlink(missing_ok=True)
    write_record(study, [new, *(old for name, old in record.items() if name not in names.values())])
    return target
