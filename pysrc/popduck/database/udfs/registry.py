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

from popduck.database.lists import in_groups, list_array


@dataclass(frozen=True)
class Udf:
    """A kernel that takes a polars Series for each argument and returns one value for each row."""

    name: str
    kernel: Callable[..., Any]
    parameters: tuple[str, ...]
    returns: str
    names: tuple[str, ...] = ()
    """The manual's names for the arguments. A function that has them gets its lists checked."""

    def register(self, connection: duckdb.DuckDBPyConnection) -> None:
        """Make it callable on `connection`. A row with a null argument gives null."""

        def call(*columns: pa.ChunkedArray) -> Any:
            if not len(columns[0]):  # every row had a null
                return pa.nulls(0)
            arguments = [pl.Series(column) for column in columns]
            if self.names:
                return in_groups(self._lengths(arguments), self._result, *arguments)
            return self._result(*arguments)

        names = [Parameter(f"a{n}", Parameter.POSITIONAL_ONLY) for n in range(len(self.parameters))]
        call.__signature__ = Signature(names)  # type: ignore[attr-defined]
        types = [connection.sqltype(kind) for kind in self.parameters]
        connection.create_function(
            self.name, call, [*types], connection.sqltype(self.returns), type=PythonUDFType.ARROW
        )

    def _result(self, *arguments: pl.Series) -> Any:
        result = self.kernel(*arguments)
        if isinstance(result, np.ndarray):
            return list_array(result) if result.ndim > 1 else pa.array(result)
        return result.to_arrow() if isinstance(result, pl.Series) else result

    def _lengths(self, arguments: list[pl.Series]) -> pl.Series:
        """The one length of each row's lists. Only `last` may hold a null, for an open age group."""
        named = zip(self.names, arguments, strict=True)
        lists = {name: values for name, values in named if values.dtype == pl.List}
        first = next(iter(lists))
        wanted = lists[first].list.len()
        for name, values in lists.items():
            lengths = values.list.len()
            if (lengths == 0).any():
                raise ValueError(f"{self.name}: `{name}` is an empty list.")
            if name != "last" and values.explode().has_nulls():
                raise ValueError(f"{self.name}: `{name}` has a null in it. Give a number for every item.")
            if (wrong := lengths != wanted).any():
                found, others = lengths.filter(wrong)[0], wanted.filter(wrong)[0]
                raise ValueError(f"{self.name}: `{name}` has {found} items, and `{first}` has {others}.")
        return wanted


def udf(name: str, *parameters: str, returns: str, named: str = "") -> Callable[[Callable[..., Any]], Udf]:
    """Decorate a kernel, giving its SQL name and types."""
    return lambda kernel: Udf(name, kernel, parameters, returns, tuple(named.split()))
