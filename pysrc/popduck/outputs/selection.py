"""The part of a built database that a report or an export is about."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from popduck.database import warehouse
from popduck.database.connection import literal
from popduck.errors import Fault, PopduckError, refuse, some, suggest
from popduck.inputs.readers.days import Day

_SERIES = """
    select series, scenario from series_catalogue
    union
    select estimate, 'estimated' from popduck_work.estimate_runs
"""
_NAMED = """
    select territory_id, level from territories
    where territory_id = $word or lower(strip_accents(name)) = lower(strip_accents($word))
    qualify territory_id = $word or not bool_or(territory_id = $word) over ()
    order by territory_id
"""
_TESTED = {"reference_date": "year(reference_date)", "scenario": "coalesce(scenario, 'observed')"}


@dataclass(frozen=True)
class Selection:
    """Checked filters. An empty one lets everything through."""

    connection: duckdb.DuckDBPyConnection
    territories: Sequence[str] = ()
    series: Sequence[str] = ()
    scenarios: Sequence[str] = ()
    years: Sequence[int] = ()

    def where(self, *columns: str) -> str:
        """A SQL condition on those of `columns` that the filters are about."""
        by_column: dict[str, Sequence[str | int]] = {
            **dict.fromkeys(("territory_id", "ancestor_id"), self.territories),
            **dict.fromkeys(("series", "projection", "estimate"), self.series),
            # History belongs with every scenario, and so does a row that names none.
            "scenario": [*self.scenarios, "observed", "estimated"] if self.scenarios else (),
            "year": self.years,
            "reference_date": self.years,
        }
        tests = [
            f"{_TESTED.get(name, name)} in ({listed(by_column[name])})"
            for name in columns
            if by_column.get(name)
        ]
        return " and ".join(tests) or "true"

    @property
    def day(self) -> Day:
        """When people are counted."""
        month, day = self.fetch("select reference_day from study").item().split("-")
        return int(month), int(day)

    def fetch(self, query: str, *parameters: Any) -> pl.DataFrame:
        """The answer to `query`."""
        return pl.DataFrame(self.connection.sql(query, params=parameters).pl())


def listed(values: Iterable[str | int]) -> str:
    """`values` as the inside of a SQL list."""
    return ", ".join(literal(value) if isinstance(value, str) else str(int(value)) for value in values)


def select(
    connection: duckdb.DuckDBPyConnection,
    database: str | Path,
    territories: Sequence[str] = (),
    levels: Sequence[str] = (),
    projections: Sequence[str] = (),
    scenarios: Sequence[str] = (),
    years: Sequence[int] = (),
) -> Selection:
    """Check the filters against the database. A territory brings all those in it, of `levels` if given."""
    territories, levels, projections, scenarios = (
        [given] if isinstance(given, str) else given
        for given in (territories, levels, projections, scenarios)
    )
    try:
        series = connection.sql(_SERIES).pl()
        places = connection.sql("select territory_id, name, level from territories").pl()
    except duckdb.CatalogException:
        raise warehouse.refusal(connection, database, "was not made by `popduck build`.") from None
    found = {word: connection.execute(_NAMED, {"word": word}).fetchall() for word in territories}
    kept = series.filter(pl.col("series").is_in(projections)) if projections else series

    def faults() -> Iterator[tuple[str, str]]:
        for word, matches in found.items():
            if not matches:
                yield "territory", f"there is no territory {word!r}. {suggest(word, places['name'])}"
            elif len(matches) > 1:
                ids = some(f"{code} ({level})" for code, level in matches)
                yield "territory", f"more than one territory is called {word!r}. Give its id: {ids}."
        for option, words, valid in (
            ("level", levels, set(places["level"])),
            ("projection", projections, set(series["series"])),
            ("scenario", scenarios, set((series if kept.is_empty() else kept)["scenario"])),
        ):
            for word in words:
                if word not in valid:
                    yield option, f"there is no {option} {word!r}. {suggest(word, valid)}"

    refuse(Fault(str(database), f"--{option}", cause) for option, cause in faults())
    if territories:
        roots = [matches[0][0] for matches in found.values()]
        query = "select territory_id from territory_ancestors where ancestor_id = any(?)"
        inside = [*roots, *connection.sql(query, params=[roots]).pl()["territory_id"]]
        places = places.filter(pl.col("territory_id").is_in(inside))
    if levels:
        places = places.filter(pl.col("level").is_in(levels))
        if places.is_empty():
            cause = f"there is no {' or '.join(levels)} in {some(territories)}."
            raise PopduckError(Fault(str(database), "--level", cause))
    ids = sorted(places["territory_id"]) if territories or levels else []
    return Selection(connection, ids, projections, scenarios, years)
