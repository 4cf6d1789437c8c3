"""Carries what users added to a database over to its next build.

The new build is copied into a copy of the old file, in place of the old build. The users' own objects are
never made again, so they keep their keys, defaults, sequences and triggers, whatever those depend on.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

import duckdb

from popduck.building import alterations, catalogue, columns, fingerprints
from popduck.building.catalogue import Connection, Detail, Entry, path
from popduck.building.clients import snapshot
from popduck.building.session import writing
from popduck.building.workspace import Workspace
from popduck.database.connection import attach, identifier
from popduck.errors import Fault, PopduckError, refuse, some
from popduck.inputs import inserted


def with_users_objects(
    workspace: Workspace, show: Callable[[str], None], memory: str, may_be_edited: bool
) -> tuple[Path, list[Fault]]:
    """A file that has the new build and whatever users added to the target, and warnings about the latter.

    Neither the target nor the new build is changed. Looking for edited rows reads every table, so it is done
    only if the target `may_be_edited`.
    """
    if not workspace.target.exists() or workspace.target.stat().st_size == 0:
        return workspace.database, []
    with duckdb.connect(config=writing(workspace.database, memory)) as connection:
        attach(connection, workspace.database, "new")
        with suppress(PopduckError):
            attach(connection, workspace.target, "current")
            has_additions = any(_additions(connection, "current")) or (
                may_be_edited and _edited(connection, "current")
            )
            connection.execute("detach current")
            if not has_additions:
                return workspace.database, []
        show("Keeping your own tables")
        merged = workspace.folder / "merged.duckdb"
        try:
            attach(connection, snapshot(workspace.target, merged), "old", read_only=False)
            warnings = [Fault(workspace.label, *warning) for warning in _merge(connection, workspace)]
        except (duckdb.OperationalError, duckdb.FatalException):
            raise  # the disk has failed, which the workspace reports
        except duckdb.Error as error:
            cause = (
                f"what you added to it cannot be kept, so it is left as it was. Choose another --out. {error}"
            )
            raise PopduckError(Fault(workspace.label, "", cause)) from None
        except PopduckError as error:
            raise PopduckError(
                Fault(workspace.label, one.place, one.cause) for one in error.problems
            ) from None
        connection.execute("checkpoint old")
    return merged, warnings


def _additions(connection: Connection, database: str) -> alterations.Additions:
    own = catalogue.own_entries(connection, database, catalogue.entries(connection, "new"))
    present, new = catalogue.entries(connection, database), catalogue.details(connection, "new")
    own -= {  # a table for analysts is theirs once it has rows
        entry
        for entry in own
        if entry.schema == inserted.SCHEMA
        and connection.sql(f"from {path(database, entry)} limit 1").fetchall()
    }
    return alterations.additions(connection, database, present, own, new)


def _edited(connection: Connection, database: str) -> set[Entry]:
    """Those of popduck's tables whose rows users have changed.

    The record of built objects is left out, because popduck edits it itself in `_withdraw`.
    """
    if not (edited := fingerprints.edited(connection, database)):
        return set()
    own = catalogue.recorded(connection, database) - {catalogue.RECORD}
    return {entry for entry in edited & own if entry.schema != inserted.SCHEMA}


def _merge(connection: Connection, workspace: Workspace) -> Iterator[tuple[str, str]]:
    """Replace the build in `old` with the one in `new`. Yields the place and cause of each warning."""
    theirs, altered, _ = _additions(connection, "old")
    edited = _edited(connection, "old")
    built, own = catalogue.entries(connection, "new"), catalogue.entries(connection, "old") - theirs
    wanted = {entry.slot: entry for entry in built}
    in_the_way = sorted(entry for entry in theirs if entry.slot in wanted)
    relations = [entry for entry in in_the_way if entry.is_relation and entry.schema != inserted.SCHEMA]
    refuse(_obstacles(connection, own, relations))

    taken = {entry.slot for entry in theirs | own | built}
    for entry in relations:
        free = _free_name(entry, taken)
        connection.execute(f"alter {entry.kind} {path('old', entry)} rename to {identifier(free.name)}")
        yield str(entry), f"popduck needs this name, so your {entry.kind} is now {free}."
    added = []
    for entry in sorted(edited | {entry for entry in altered if entry.kind == "table"}):
        types = {one.name: one.text for one in altered.get(entry, ()) if one.kind == "column"}
        if types or entry in edited:
            added.append(columns.set_aside(connection, "old", entry, _free_name(entry, taken), types))
    # DuckDB will not drop a table that a trigger reads, so the triggers that name one are made again.
    triggers = [
        (entry, detail)
        for detail in sorted(catalogue.details(connection, "old"))
        if detail.kind == "trigger"
        and (entry := Entry("table", detail.schema, detail.owner)) in theirs
        and any(_mentions(detail, other) for other in own)
    ]
    for entry, trigger in triggers:
        connection.execute(f"drop trigger {identifier(trigger.name)} on {path('old', entry)}")
        altered.setdefault(entry, []).append(trigger)
    catalogue.drop(connection, "old", own)
    connection.execute("checkpoint old")  # so that the new tables take the room of the old

    if staying := [wanted[entry.slot] for entry in in_the_way if entry not in relations]:
        _withdraw(connection, workspace, staying)
        cause = "your macro stands in place of popduck's of that name."
        yield from ((str(entry), cause) for entry in staying if not entry.is_relation)
    connection.execute("copy from database new to old")

    for one in added:
        causes = [*columns.put_back(connection, "old", one)] if one.columns else []
        if one.table in edited:
            causes.append(
                f"a build makes this table afresh, so your edits to its rows are now in {one.copy}."
                " To change a figure for good, change the study."
            )
        if not causes:
            connection.execute(f"drop table {path('old', one.copy)}")
        yield from ((str(one.table), cause) for cause in causes)
    for entry, details in altered.items():
        yield from ((str(entry), cause) for cause in alterations.remake(connection, "old", entry, details))
    query = "select tags['storage_version'] from duckdb_databases() where database_name = 'old'"
    if not own and not connection.execute(query).fetchall()[0][0].startswith(("v0.", "v1.")):
        yield (
            "",
            "the file keeps its storage format, which DuckDB 1.x clients cannot read.",
        )


def _obstacles(connection: Connection, own: set[Entry], in_the_way: list[Entry]) -> Iterator[Fault]:
    """What a build would break. A user's name is taken only in popduck's file, and if nothing uses it."""
    if in_the_way and not own:
        cause = (
            f"is not popduck's database, and popduck needs the name of its {some(in_the_way)}. "
            "It is left as it was. Choose another --out."
        )
        yield Fault("", "", cause)
        return
    owners = {(entry.schema, entry.name) for entry in own}
    for detail in sorted(catalogue.details(connection, "old")):
        if (detail.schema, detail.owner) in owners or detail.kind not in ("definition", "trigger"):
            continue
        for entry in in_the_way:
            is_itself = detail.kind == "definition" and detail[1:3] == entry[1:]
            if not is_itself and _mentions(detail, entry):
                cause = (
                    f"popduck needs the name of your {entry.kind}, which {detail.owner} uses. "
                    "The file is left as it was. Rename it, or choose another --out."
                )
                yield Fault("", str(entry), cause)
    keys = """
        select schema_name, table_name, referenced_table from duckdb_constraints()
        where database_name = 'old' and constraint_type = 'FOREIGN KEY'
    """
    for schema, table, parent in connection.execute(keys).fetchall():
        if (schema, parent.lower()) in owners:
            cause = (
                f"has a foreign key to popduck's table {parent}, which DuckDB therefore cannot replace. "
                "The file is left as it was. Make your table again without that key."
            )
            yield Fault("", str(Entry("table", schema, table)), cause)


def _mentions(detail: Detail, entry: Entry) -> bool:
    return bool(re.search(rf"\b{re.escape(entry.name)}\b", detail.text, re.IGNORECASE))


def _free_name(entry: Entry, taken: set[tuple[str, str, str]]) -> Entry:
    """NAME_1, or the first such name that is not taken."""
    names = (entry._replace(name=f"{entry.name}_{number}") for number in count(1))
    return next(other for other in names if other.slot not in taken)


def _withdraw(connection: Connection, workspace: Workspace, entries: list[Entry]) -> None:
    """Let `new` be a copy of the build that lacks these entries."""
    connection.execute("detach new")
    attach(connection, snapshot(workspace.database, workspace.folder / "less.duckdb"), "new", read_only=False)
    catalogue.drop(connection, "new", entries)
    for entry in entries:
        record = path("new", catalogue.RECORD)
        connection.execute(f"delete from {record} where (kind, schema_name, name) = (?, ?, ?)", list(entry))
