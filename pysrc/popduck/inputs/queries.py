"""Runs a study's `[queries]` on the databases of its `[attach]`. Nothing is written or downloaded."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from tempfile import TemporaryDirectory

import duckdb
import polars as pl

from popduck.inputs.readers import limits
from popduck.inputs.readers.findings import Findings, UnreadableError
from popduck.study import Study

_SETTINGS = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
}
_UNREADABLE_TYPES = {"list", "array", "struct", "map", "union", "variant", "interval", "geometry", "bit"}


def query_key(table: str) -> str:
    """What a table's query is called in the study file, and under `[files]`."""
    return f"queries.{table}"


def query_label(study: Study, table: str) -> str:
    """What a table's query is called in messages, in the place of a file's name."""
    return f"{study.path.name}, {query_key(table)}"


def run_queries(study: Study, tables: Sequence[str], findings: Findings) -> dict[str, pl.DataFrame]:
    """The result of each of these tables' queries. One that fails is left out, and goes to `findings`.

    The databases are closed again on return, so a build may then replace one of them.
    """
    results: dict[str, pl.DataFrame] = {}
    if not tables:
        return results
    with (
        TemporaryDirectory(prefix="popduck-") as scratch,
        closing(duckdb.connect(config={**_SETTINGS, "temp_directory": scratch})) as connection,
    ):
        before = len(findings.problems)
        for name in study.attach:
            with replace(findings, file=study.path.name).catching(f"attach.{name}"):
                _attach(connection, study, name)
        if len(findings.problems) > before:
            return results
        connection.execute("set enable_external_access = false")
        for table in tables:
            with replace(findings, file=query_label(study, table)).catching():
                results[table] = result_of(connection, study.queries[table])
    return results


def _attach(connection: duckdb.DuckDBPyConnection, study: Study, name: str) -> None:
    path, written = study.attached_path(name), study.attach[name]
    try:
        if not path.is_file():
            raise UnreadableError(
                f"there is no file {written!r}. Give a DuckDB file's path, from the folder of the study file."
            )
        file = duckdb.ConstantExpression(str(path.resolve()))
        connection.execute(f"attach {file} as {_quoted(name)} (type duckdb, read_only)")
        if len(study.attach) == 1:
            connection.execute(f"use {_quoted(name)}")
    except (duckdb.Error, OSError) as error:
        raise UnreadableError(f"{written!r} {_why_not_attached(error)}") from None


def _why_not_attached(error: Exception) -> str:
    if "not a valid DuckDB database" in str(error):
        return "is not a DuckDB file. Export other databases to DuckDB, and put CSV or Parquet in data/."
    if "Could not set lock" in str(error):
        return "is open for writing in another program. Close it there, or open it read-only."
    if "file handle conflict" in str(error):
        return "is already open in this program. Close that connection, and list the file only once."
    return f"cannot be attached. {_in_one_line(error)}"


def result_of(connection: duckdb.DuckDBPyConnection, sql: str) -> pl.DataFrame:
    """The rows of a single SELECT, in types that the readers take. Raises UnreadableError."""
    try:
        kinds = [statement.type for statement in connection.extract_statements(sql)]
        if kinds != [duckdb.StatementType.SELECT]:
            raise UnreadableError("must be a single SELECT statement. Attached databases are only read.")
        return _fetched(connection, sql)
    except duckdb.PermissionException:
        raise UnreadableError(
            "reads a file or an address, itself or through a view. A query may read only the databases"
            " under [attach]. Put other files in data/."
        ) from None
    except duckdb.Error as error:
        raise UnreadableError(_in_one_line(error)) from None


def _fetched(connection: duckdb.DuckDBPyConnection, sql: str) -> pl.DataFrame:
    """The rows, with an empty column of bytes for each column that the readers could not use anyway."""
    relation = connection.sql(sql)
    names = [name.lower() for name in relation.columns]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise UnreadableError(f"has two columns called {repeated[0]!r}. Remove or rename one.")
    columns = []
    for name, kind in zip(map(_quoted, relation.columns), relation.types, strict=True):
        value = f"{name}::varchar" if kind.id == "bignum" else name
        columns.append(f"{'null::blob' if kind.id in _UNREADABLE_TYPES else value} as {name}")
    most_rows = limits.MOST_CELLS // len(columns)
    # Unlike a subquery, query() takes a statement that ends in a semicolon or a comment.
    whole = connection.sql(f"select {', '.join(columns)} from query({duckdb.ConstantExpression(sql)})")
    frame: pl.DataFrame = whole.limit(most_rows + 1).pl()
    if frame.height > most_rows:
        raise UnreadableError(f"gives more than the limit of {limits.MOST_CELLS:,} cells. Select fewer.")
    return frame


def _in_one_line(error: Exception) -> str:
    """DuckDB's message, without its picture of the query."""
    return " ".join(str(error).split("\n\nLINE ")[0].split())


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))
