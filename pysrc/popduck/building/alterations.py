"""Finds what users changed in popduck's own tables, views and macros, and makes the changes again."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from popduck.building import catalogue
from popduck.building.catalogue import Connection, Detail, Entry, path
from popduck.database.connection import INPUT_SCHEMA, identifier, literal

Alterations = dict[Entry, list[Detail]]

_ORDER = (
    "definition",
    "column",
    "changed column",
    "constraint",
    "comment",
    "index",
    "index comment",
    "trigger",
)

_RELEASED_COMMENTS = Path(__file__).with_name("released_comments.txt")
"""The `_digest` of each comment of popduck 0.1.0, whose databases have no record of details."""


class Additions(NamedTuple):
    """What users added to a database.

    `entries` are their own tables, views and macros, and `altered` has their changes to popduck's. Their
    `schemas` are listed apart, since a schema may have no entry in it.
    """

    entries: set[Entry]
    altered: Alterations
    schemas: set[str]


def additions(
    connection: Connection, database: str, present: set[Entry], own: set[Entry], new: set[Detail]
) -> Additions:
    """Find what users added to a database that holds the entries `present`, of which popduck made `own`.

    `new` has the details of a new build. They are used only if the database has no record of its own.
    """
    return Additions(
        present - own,
        _find(connection, database, own, new),
        catalogue.schemas(connection, database) - {entry.schema for entry in own},
    )


def _find(connection: Connection, database: str, own: set[Entry], new: set[Detail]) -> Alterations:
    """The details of the entries `own` that their build did not make, in the order in which to remake them.

    Where the build left no record, the details of a `new` one stand in for it.
    """
    owners = {(entry.schema, entry.name): entry for entry in own}
    present = {one for one in catalogue.details(connection, database) if (one.schema, one.owner) in owners}
    # Plain dbt leaves the record out of date, and drops the fingerprints.
    if {catalogue.RECORD_OF_DETAILS, Entry("table", INPUT_SCHEMA, "fingerprints")} <= own:
        built = catalogue.recorded_details(connection, database)
    else:
        built = _presumably_built(present, new)
    texts = {detail[:4]: detail.text for detail in built}
    found: Alterations = {}
    for detail in sorted(present - built, key=lambda detail: (_ORDER.index(detail.kind), detail)):
        if detail.kind == "column" and detail[:4] in texts:
            detail = detail._replace(kind="changed column")
        if detail.kind != "definition" or _words(detail.text) != _words(texts.get(detail[:4], detail.text)):
            found.setdefault(owners[detail.schema, detail.owner], []).append(detail)
    return found


def _words(definition: str) -> list[str]:
    """DuckDB prints the lists of EXCLUDE and REPLACE in a different order each time."""
    return sorted(re.findall(r"\w+|\S", definition))


def _presumably_built(present: set[Detail], new: set[Detail]) -> set[Detail]:
    """No release removes a column from `main`, so one that a new build lacks there is a user's."""
    released, names = set(_RELEASED_COMMENTS.read_text("ascii").split()), {detail[:4] for detail in new}
    return {
        detail
        for detail in present
        if detail in new
        or detail.kind == "definition"
        or (detail.kind == "column" and (detail.schema != "main" or detail[:4] in names))
        or (detail.kind == "comment" and _digest(detail.text) in released)
    }


def _digest(comment: str) -> str:
    return hashlib.sha256(comment.encode()).hexdigest()[:8]


def remake(connection: Connection, database: str, entry: Entry, details: list[Detail]) -> Iterator[str]:
    """Give a rebuilt entry these details, other than added columns. Yields a warning for each that fails."""
    with suppress(duckdb.CatalogException):  # the definitions of indexes and triggers name no database
        connection.execute(f"use {identifier(database, entry.schema)}")
    for detail in details:
        if detail.kind == "definition":
            yield f"your version of this {entry.kind} was replaced. Give yours a name of its own."
        elif detail.kind == "changed column":
            yield f"the column {detail.name} is popduck's, and is no longer {detail.text}."
        elif detail.kind != "column":
            try:
                connection.execute(_statement(database, entry, detail))
            except (duckdb.ProgrammingError, duckdb.IntegrityError, duckdb.NotSupportedError) as error:
                what = f"{detail.kind} {detail.name}".strip()
                yield f"your {what} ({detail.text}) could not be kept. {str(error).splitlines()[0]}"


def _statement(database: str, entry: Entry, detail: Detail) -> str:
    owner, name = path(database, entry), identifier(detail.name)
    match detail.kind, bool(detail.name):
        case "comment", True:
            return f"comment on column {owner}.{name} is {literal(detail.text)}"
        case "comment", False:
            return f"comment on {entry.kind} {owner} is {literal(detail.text)}"
        case "index comment", _:
            return f"comment on index {name} is {literal(detail.text)}"
        case "constraint", True:
            return f"alter table {owner} alter {name} set not null"
        case "constraint", False:
            return f"alter table {owner} add {detail.text}"
    return detail.text
