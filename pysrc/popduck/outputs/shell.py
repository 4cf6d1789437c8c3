"""Runs the SQL given to `popduck sql`, or typed at its prompt."""

import csv
import sys
from contextlib import suppress
from pathlib import Path

import duckdb

from popduck.database.opening import connect
from popduck.errors import Fault, PopduckError


def run_sql(database: Path, query: str | None, write: bool) -> None:
    """Run `query`, or standard input, or a prompt if that is a terminal."""
    with connect(database, read_only=not write) as connection:
        if query is None and sys.stdin.isatty():
            _prompt(connection)
            return
        try:
            _answer(connection, sys.stdin.read().removeprefix("\ufeff") if query is None else query)
        except duckdb.Error as error:
            hint = " Add --write to change the database." if "read-only mode" in str(error) else ""
            raise PopduckError(Fault(str(database), "", f"{error}{hint}")) from None


def _answer(connection: duckdb.DuckDBPyConnection, text: str) -> None:
    for statement in connection.extract_statements(text):
        relation = connection.sql(statement)
        is_query = statement.type == duckdb.StatementType.SELECT
        if relation is None or (not is_query and relation.columns in (["Count"], ["Success"])):
            continue
        if sys.stdout.isatty():
            relation.show(max_rows=60)
            continue
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(relation.columns)
        for batch in relation.project("columns(*)::varchar").to_arrow_reader(100_000):
            writer.writerows(zip(*(column.to_pylist() for column in batch.columns), strict=True))


def _prompt(connection: duckdb.DuckDBPyConnection) -> None:
    with suppress(ImportError):
        import readline  # noqa: F401 (gives `input` its history and editing keys)
    print("End each statement with a semicolon; `show tables;` lists the tables. Ctrl-D leaves.")
    text = ""
    while True:
        try:
            text += input("   ...> " if text.strip() else "popduck> ") + "\n"
            if text.rstrip().endswith(";"):
                statement, text = text, ""
                _answer(connection, statement)
        except duckdb.Error as error:
            print(error, file=sys.stderr)
        except KeyboardInterrupt:
            text = ""
            print()
        except EOFError:
            return
