"""Declares array kernels as vectorised DuckDB functions."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import Parameter, Signature
from typing import Any

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
from duckdb.func import PythonUDFType

from popduck.database.lists import list_array


@dataclass(frozen=True)
class Udf:
    """A kernel that takes a polars Series for each argument and returns one value for each row."""

    name: str
    kernel: Callable[..., Any]
    parameters: tuple[str, ...]
    returns: str

    def register(self, connection: duckdb.DuckDBPyConnection) -> None:
        """Make it callable on `connection`. A row with a null argument gives null."""

        def call(*columns: pa.ChunkedArray) -> Any:
            if not len(columns[0]):  # every row had a null
                return pa.nulls(0)
            result = self.kernel(*(pl.Series(column) for column in columns))
            if isinstance(result, np.ndarray):
                return list_array(result) if result.ndim > 1 else pa.array(result)
            return result.to_arrow() if isinstance(result, pl.Series) else result

        names = [Parameter(f"a{n}", Parameter.POSITIONAL_ONLY) for n in range(len(self.parameters))]
        call.__signature__ = Signature(names)  # type: ignore[attr-defined]
        types = [connection.sqltype(kind) for kind in self.parameters]
        connection.create_function(
            self.name, call, [*types], connection.sqltype(self.returns), type=PythonUDFType.ARROW
        )


def udf(name: str, *parameters: str, returns: str) -> Callable[[Callable[..., Any]], Udf]:
    """Decorate a kernel, giving its SQL name and types."""
    return lambda kernel: Udf(name, kernel, parameters, returns)
