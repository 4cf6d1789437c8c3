"""Starts a build from the previous database, or a blank one, and says what is left to do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import duckdb

from popduck.building import alterations, blank, catalogue, clients, records
from popduck.building.catalogue import Entry
from popduck.building.plan import CODE, Prints, Start
from popduck.building.session import BUILT, Session
from popduck.database.connection import attach
from popduck.errors import PopduckError


def start(session: Session, builds: Sequence[Path], wanted: Prints) -> Start | None:
    """Open a copy of the first of the earlier `builds` that can be reused, or else of the blank database.

    `wanted` has the new build's fingerprints. Returns None, with no file open, if neither is to be had.
    """
    for earlier in builds:
        if not clients.is_written_here(earlier) and (found := _open_copy(earlier, session, wanted)):
            return found
    return _compared(wanted, {}) if blank.open_copy(wanted[CODE], session) else None


def _compared(wanted: Prints, before: Prints) -> Start:
    same = {key for key in wanted if wanted[key] == before.get(key)}
    return Start([name for kind, name in wanted.keys() - same if kind == "input"], same)


def _open_copy(earlier: Path, session: Session, wanted: Prints) -> Start | None:
    """If the earlier build cannot serve, no copy is left."""
    connection = session.connection

    def serves(before: Prints) -> bool:
        # Another population changes nearly every table, and a blank database is quicker to copy.
        return all(before.get(key) == wanted[key] for key in (CODE, ("input", "population")))

    with suppress(PopduckError, duckdb.Error, FileNotFoundError):
        attach(connection, earlier, BUILT)
        if serves(records.stored(connection, BUILT)):
            session.close()
            stamp = clients.stamp(earlier)
            clients.snapshot(earlier, session.file)
            session.open()
            # Another build may have replaced the file in between, so the copy is asked again.
            before = records.stored(connection, BUILT)
            if clients.stamp(earlier) == stamp and serves(before):
                lost, had_additions = _strip(connection, before)
                if all(entry.schema == "main" for entry in lost):
                    return replace(
                        _compared(wanted, before),
                        lost={entry.name for entry in lost if entry.is_relation},
                        untouched=None if had_additions else stamp,
                    )
    session.discard()
    return None


def _strip(connection: duckdb.DuckDBPyConnection, before: Prints) -> tuple[set[Entry], bool]:
    """Drop from the open copy whatever users added to it or altered in it.

    Returns popduck's entries that must be made again, and whether users had added or altered anything.
    """
    present, built = catalogue.entries(connection, BUILT), catalogue.recorded(connection, BUILT)
    added = alterations.additions(connection, BUILT, present, built, set())
    catalogue.drop(connection, BUILT, {*added.entries, *added.altered})
    edited = records.of_results(connection, BUILT).items() - before.items()
    lost = {*(built - present), *added.altered, *(Entry("table", "main", name) for (_, name), _ in edited)}
    return lost, any(added)
