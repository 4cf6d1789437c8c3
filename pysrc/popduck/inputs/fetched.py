"""`fetched.csv` in a study's folder: where and when each file was downloaded."""

import csv
import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from popduck.errors import Fault, PopduckError
from popduck.inputs.readers.findings import Findings
from popduck.inputs.saving import put_in_place

NAME = "fetched.csv"


class Fetched(NamedTuple):
    """`file` is relative to the study's folder."""

    file: str
    address: str
    date: str
    sha256: str


def fetched(folder: Path) -> dict[str, Fetched]:
    """The downloads of the study in this folder, by file."""
    path = folder / NAME
    if not path.is_file():
        return {}
    try:
        rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
        return {row["file"]: Fetched(*(row[name] or "" for name in Fetched._fields)) for row in rows}
    except (KeyError, UnicodeError, csv.Error):
        cause = f"must be UTF-8, with the columns {', '.join(Fetched._fields)}. Restore it, or delete it."
        raise PopduckError(Fault(str(path), "", cause)) from None


def write_record(folder: Path, downloads: Iterable[Fetched]) -> None:
    """Replace the record."""
    draft = folder / f".{NAME}"
    with draft.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Fetched._fields, *sorted(downloads)])
    put_in_place(draft, folder / NAME)


def digest(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def cite(folder: Path, files: Iterable[tuple[str, str, str]], findings: Findings) -> None:
    """Note the address and date of each file, given as table, name and SHA-256, that was downloaded."""
    downloads = fetched(folder)
    for table, file, sha256 in files:
        if one := downloads.get(file):
            wording = "download" if one.sha256 == sha256 else "download-changed"
            findings.note(wording, input_table=table, **one._asdict())
