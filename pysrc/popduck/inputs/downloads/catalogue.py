"""Which of a service's tables make a study: `seeds/downloads.csv`, and a study's corrections to it."""

import csv
from pathlib import Path
from typing import NamedTuple

from popduck.errors import Fault, PopduckError, suggest
from popduck.inputs.readers.decoding import decode
from popduck.inputs.readers.vocabulary import DOWNLOADS
from popduck.inputs.shipped import PROJECT_DIR
from popduck.inputs.tables import TABLES


class NamedTable(NamedTuple):
    """An input table, the service's id for it, the filters of the request, and a population's source."""

    table: str
    id: str
    select: dict[str, str]
    source: str = ""


def catalogue(service: str, study: Path) -> list[NamedTable]:
    """The tables to download. The study's rows for a table replace popduck's, and an empty id omits it."""
    shipped, own = (_entries(folder / "seeds" / DOWNLOADS, service) for folder in (PROJECT_DIR, study))
    corrected = {entry.table for entry in own}
    entries = [*(entry for entry in shipped if entry.table not in corrected), *own]
    return sorted((entry for entry in entries if entry.id), key=lambda entry: not TABLES[entry.table].base)


def _entries(path: Path, service: str) -> list[NamedTable]:
    lines = decode(path.read_bytes())[0].splitlines() if path.is_file() else []
    entries = []
    rows = csv.DictReader(lines, delimiter=";" if lines and ";" in lines[0] else ",", restval="")
    for number, row in enumerate(rows, start=2):
        pairs = [pair.partition("=") for pair in row.get("select", "").split()]
        if not {"service", "table", "id"} <= row.keys() or not all(value for _, _, value in pairs):
            cause = (
                "the columns are service, table, id and select, which is empty or as in `sex=T age=TOTAL`."
            )
            raise PopduckError(Fault(str(path), f"row {number}", cause))
        if row["table"] not in TABLES:
            cause = f"there is no table {row['table']!r}. {suggest(row['table'], TABLES)}"
            raise PopduckError(Fault(str(path), f"row {number}", cause))
        if row["service"].strip() == service:
            select = {name: value for name, _, value in pairs}
            entries.append(NamedTable(row["table"], row["id"].strip(), select, row.get("source", "").strip()))
    return entries
