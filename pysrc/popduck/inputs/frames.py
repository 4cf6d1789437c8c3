"""Takes input tables that a Python program already has, as polars, pandas or Arrow frames."""

from collections.abc import Mapping
from typing import Any

import polars as pl
import pyarrow as pa

from popduck.errors import Fault, PopduckError
from popduck.inputs.sources import Given


def as_given(frames: Mapping[str, Any]) -> Given:
    """Each frame, with its name in messages and under `[files]`."""
    return {name: (f"tables.{name}", _as_polars(frame, f"tables.{name}")) for name, frame in frames.items()}


def _as_polars(frame: Any, label: str) -> pl.DataFrame:
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        return frame.lazy().collect()
    if not hasattr(frame, "__arrow_c_stream__"):
        cause = f"must be a polars, pandas or Arrow data frame, not a {type(frame).__name__}."
        raise PopduckError(Fault(label, "", cause))
    try:
        if hasattr(frame, "iloc"):  # pandas may keep keys in its index, and mix 84 with "85+" in a column
            frame = frame.reset_index([name for name in frame.index.names if name is not None])
            mixed = {name: "string" for name, kind in frame.dtypes.items() if kind.name == "object"}
            frame = pa.Table.from_pandas(frame.astype(mixed).rename(columns=str), preserve_index=False)
        return pl.DataFrame(frame)
    except (ValueError, TypeError, AttributeError, pl.exceptions.PolarsError) as error:
        raise PopduckError(Fault(label, "", f"is not a table of plain columns: {error}")) from None
