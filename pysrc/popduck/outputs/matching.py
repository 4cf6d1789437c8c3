"""Finds the stable populations that fit what is known of a real one.

The work is done by the macros in sql/database/30_stable_matching.sql, so SQL and Python give one answer.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import duckdb
import polars as pl

from popduck.database.opening import connect
from popduck.errors import Fault, PopduckError

Bands = Mapping[str, float] | Mapping[int, float]


@dataclass(frozen=True)
class Matches:
    """Every population, best fit first, and the range of each measure among those that fit."""

    ranked: pl.DataFrame
    ranges: pl.DataFrame


def match(
    database: str | Path | duckdb.DuckDBPyConnection,
    counts: Bands | Mapping[str, Bands],
    *,
    kind: Literal["population", "deaths"] = "population",
    infants: bool = True,
    sample_size: float | None = None,
    growth_rate: float | None = None,
    growth_rate_error: float | None = None,
    family: str | None = None,
) -> Matches:
    """Rank the network of a built `database` against people or deaths by age.

    `counts` is like `{"0-14": 350, "15-59": 570, "60+": 80}`, or has one of those for "male", "female" or
    each. Ages left out are not compared, nor is age 0 without `infants`. If the counts are shares,
    `sample_size` says of how many. A `growth_rate` is per person, known to within `growth_rate_error`.
    """
    bands = [
        (str(key), str(age), count) if isinstance(value, Mapping) else (None, str(key), count)
        for key, value in counts.items()
        for age, count in (value.items() if isinstance(value, Mapping) else [(key, value)])
    ]
    sexes, ages, numbers = ([band[part] for band in bands] for part in range(3))
    options = {
        "sexes": sexes,
        "kind": kind,
        "infants": infants,
        "sample_size": sample_size,
        "growth_rate": growth_rate,
        "growth_rate_error": growth_rate_error,
        "family": family,
    }
    given = {name: value for name, value in options.items() if value is not None}
    arguments = ", ".join(["$ages", "$counts", *(f"{name} := ${name}" for name in given)])
    given |= {"ages": ages, "counts": numbers}
    with ExitStack() as stack:
        label = ""
        if not isinstance(database, duckdb.DuckDBPyConnection):
            label, database = str(database), stack.enter_context(connect(database))
        try:
            macros = "match_stable_populations", "match_stable_range"
            return Matches(
                *(database.sql(f"from {macro}({arguments})", params=given).pl() for macro in macros)
            )
        except duckdb.Error as error:
            raise PopduckError(Fault(label, "", str(error).removeprefix("Invalid Input Error: "))) from None
