"""Starts a build from the previous database, or a blank one, and says what is left to do."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from popduck.building import alterations, blank, catalogue, clients, fingerprints
from popduck.building.catalogue import Entry
from popduck.building.fingerprints import CODE, Prints
from popduck.building.workspace import Workspace
from popduck.database.connection import SETTINGS, attach
from popduck.errors import PopduckError


@dataclass(frozen=True)
class Start:
    """What a database that has all of popduck's relations lacks of the build that is wanted.

    `changed` inputs are to be loaded, and `lost` tables and views to be made again. `same` has the keys of
    the fingerprints that still hold.
    """

    changed: list[str]
    same: set[tuple[str, str]]
    lost: set[str]


def start(workspace: Workspace, wanted: Prints, full: bool) -> Start | None:
    """Put the nearest thing to the wanted build in the workspace. None if there is nothing to start from."""
    for earlier in () if full else (workspace.waiting, workspace.target):
        if not clients.is_written_here(earlier) and (found := _copy(earlier, workspace.database, wanted)):
            return found
    return _compared(wanted, {}, set()) if blank.copy(wanted[CODE], workspace.database) else None


def _compared(wanted: Prints, before: Prints, lost: set[Entry]) -> Start:
    same = {key for key in wanted if wanted[key] == before.get(key)}
    changed = [name for kind, name in wanted.keys() - same if kind == "input"]
    return Start(changed, same, {one.name for one in lost if one.is_relation})


def _copy(earlier: Path, copy: Path, wanted: Prints) -> Start | None:
    """If the earlier build cannot serve, no copy is left."""

    def serves(before: Prints) -> bool:
        # Another population changes nearly every table, and a blank database is quicker to copy.
        return all(before.get(key) == wanted[key] for key in (CODE, ("input", "population")))

    with (
        suppress(PopduckError, duckdb.Error, FileNotFoundError),
        duckdb.connect(config=SETTINGS) as connection,
    ):
        attach(connection, earlier, "old")
        if serves(fingerprints.stored(connection, "old")):
            connection.execute("detach old")
            stamp = clients.stamp(earlier)
            attach(connection, clients.snapshot(earlier, copy), "old", read_only=False)
            # Another build may have replaced the file in between, so the copy is asked again.
            before = fingerprints.stored(connection, "old")
            if clients.stamp(earlier) == stamp and serves(before):
                lost = _strip(connection, before)
                if all(entry.schema == "main" for entry in lost):
                    return _compared(wanted, before, lost)
    for path in (copy, *clients.logs_of(copy)):
        path.unlink(missing_ok=True)
    return None


def _strip(connection: duckdb.DuckDBPyConnection, before: Prints) -> set[Entry]:
    """Drop what users added to the copy or altered in it. Returns what it then lacks of its build."""
    present, built = catalogue.entries(connection, "old"), catalogue.recorded(connection, "old")
    altered = set(alterations.find(connection, "old", built, set()))
    catalogue.drop(connection, "old", (present - built) | altered)
    edited = fingerprints.of_results(connection, "old").items() - before.items()
    return (built - present) | altered | {Entry("table", "main", name) for (_, name), _ in edited}
