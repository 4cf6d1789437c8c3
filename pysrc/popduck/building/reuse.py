"""Starts a build from a copy of the previous database, if that can give what a fresh build would."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from popduck.building import alterations, catalogue, clients, fingerprints
from popduck.building.catalogue import Entry
from popduck.building.fingerprints import CODE, Prints
from popduck.building.session import BUILT, Session
from popduck.database.connection import attach
from popduck.errors import PopduckError
from popduck.inputs import inserted


class Reused(NamedTuple):
    """The fingerprints that are the `same`, and the public tables and views that users dropped or edited.

    If there are none of those, `unedited` is the stamp that the earlier file had.
    """

    same: frozenset[tuple[str, str]] = frozenset()
    lost: frozenset[str] = frozenset()
    unedited: clients.Stamp | None = None


def open_earlier(session: Session, builds: Sequence[Path], wanted: Prints) -> Reused:
    """Open a copy of the first of these `builds` that can be reused. If none can, no file is left.

    `wanted` has the new build's fingerprints.
    """
    for earlier in builds:
        with suppress(PopduckError, duckdb.Error, FileNotFoundError):
            if not clients.is_written_here(earlier) and (found := _open_copy(earlier, session, wanted)):
                return found
        session.discard()
    return Reused()


def _open_copy(earlier: Path, session: Session, wanted: Prints) -> Reused | None:
    connection, stamp = session.connection, clients.stamp(earlier)
    attach(connection, earlier, BUILT)
    before = fingerprints.stored(connection)
    same = frozenset(key for key in wanted if wanted[key] == before.get(key))
    # Another population changes nearly every table, and a blank database is quicker to copy.
    if not {CODE, ("input", "population")} <= same:
        return None
    session.close()
    clients.snapshot(earlier, session.file)
    if clients.stamp(earlier) != stamp:  # a client or another build has changed the file meanwhile
        return None
    session.open()
    if (edited := fingerprints.edited(connection, BUILT)) is None:
        return None
    lost = {entry for entry in _strip(connection, edited) if entry.schema != inserted.SCHEMA}
    # A public table is simply made again. Inputs and work tables have rows that a rebuild would build on.
    if any(entry.schema != "main" for entry in lost):
        return None
    return Reused(same, frozenset(one.name for one in lost if one.is_relation), None if lost else stamp)


def _strip(connection: duckdb.DuckDBPyConnection, edited: set[Entry]) -> set[Entry]:
    """Drop from the open copy whatever users added to it, altered in it or `edited`.

    Returns those of popduck's entries that they dropped, altered or edited.
    """
    present, built = catalogue.entries(connection, BUILT), catalogue.recorded(connection, BUILT)
    added = alterations.additions(connection, BUILT, present, built, set())
    analysts = {entry for entry in present if entry.schema == inserted.SCHEMA}
    catalogue.drop(connection, BUILT, {*added.entries, *added.altered, *edited, *analysts})
    return {*(built - present), *added.altered, *edited}
