"""The demographic kernels as DuckDB functions."""

import pkgutil
from importlib import import_module

import duckdb

from popduck.udfs.registry import Udf


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Register every function declared in this package, unless the database already has them."""
    known = {
        name for (name,) in connection.execute("select function_name from duckdb_functions()").fetchall()
    }
    for module in pkgutil.iter_modules(__path__):
        for member in vars(import_module(f"{__name__}.{module.name}")).values():
            if isinstance(member, Udf) and member.name not in known:
                member.register(connection)
                known.add(member.name)
