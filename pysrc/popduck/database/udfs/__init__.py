"""The demographic kernels as DuckDB functions."""

import pkgutil
from importlib import import_module

import duckdb

from popduck.database.udfs.registry import Udf


def declared() -> dict[str, Udf]:
    """Every function declared in this package, by its SQL name."""
    modules = (import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__))
    return {one.name: one for module in modules for one in vars(module).values() if isinstance(one, Udf)}


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Register the functions that the database does not have already."""
    known = {
        name for (name,) in connection.execute("select function_name from duckdb_functions()").fetchall()
    }
    for name, function in declared().items():
        if name not in known:
            function.register(connection)
