"""The part of a built database that a report or an export is about."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
import polars as pl

from popduck.database import warehouse
from popduck.database.connection import configure, literal, spilling
from popduck.database.opening import connect
from popduck.errors import Fault, PopduckError, refuse, some, suggest
from popduck.inputs.readers.days import Day

Progress = Callable[[str], None]
"""Is told what is being done."""

MOST_AT_ONCE = 200_000
"""Territories × series × years that are worked on together."""

_SERIES = """
    select series, scenario from series_catalogue
    union
    select estimate, 'estimated' from popduck_work.estimate_runs
"""
_NAMED = """
    select territory_id, level from territories
    where territory_id = $1 or lower(strip_accents(name)) = lower(strip_accents($1))
    qualify territory_id = $1 or not bool_or(territory_id = $1) over ()
    order by territory_id
"""
_TESTED = {"reference_date": "year(reference_date)", "scenario": "coalesce(scenario, 'observed')"}


@dataclass(frozen=True)
class Selection:
    """Checked filters. An empty one lets everything through."""

    connection: duckdb.DuckDBPyConnection
    database: str
    study: dict[str, Any]  # the one row of that table
    territories: Sequence[str] = ()
    series: Sequence[str] = ()
    scenarios: Sequence[str] = ()
    years: Sequence[int] = ()
    with_history: bool = True  # which belongs with every scenario, as does a row that names none

    def where(self, *columns: str) -> str:
        """A SQL condition on those of `columns` that the filters are about."""
        history = ("observed", "estimated") if self.scenarios and self.with_history else ()
        by_column: dict[str, Sequence[str]] = {
            **dict.fromkeys(("territory_id", "ancestor_id"), self.territories),
            **dict.fromkeys(("series", "projection", "estimate"), self.series),
            "scenario": [*self.scenarios, *history],
            **dict.fromkeys(("year", "reference_date"), tuple(map(str, self.years))),
        }
        tests = [
            f"{_TESTED.get(name, name)} in ({', '.join(map(literal, by_column[name]))})"
            for name in columns
            if by_column.get(name)
        ]
        return " and ".join(tests) or "true"

    @property
    def day(self) -> Day:
        """When people are counted."""
        month, day = self.study["reference_day"].split("-")
        return int(month), int(day)

    def fetch(self, query: str, *parameters: Any) -> pl.DataFrame:
        """The answer to `query`."""
        return pl.DataFrame(self.connection.sql(query, params=parameters).pl())

    def parts(self) -> list["Selection"]:
        """Itself or, if it is large, one for each scenario of each series, in order, to bound memory."""
        where = self.where("series", "scenario", "territory_id", "year")
        if self.fetch(f"select count(*) from indicators where {where}").item() <= MOST_AT_ONCE:
            return [self]
        runs = self.fetch(f"from ({_SERIES}) where {self.where('series', 'scenario')} order by all")
        return [
            replace(self, series=[name], scenarios=[scenario], with_history=False)
            for name, scenario in runs.rows()
        ]

    def refusal(self, cause: str, place: str = "") -> PopduckError:
        """An error that names the database."""
        return PopduckError(Fault(self.database, place, cause))


@contextmanager
def selected(
    database: str | Path,
    territories: Sequence[str] = (),
    levels: Sequence[str] = (),
    projections: Sequence[str] = (),
    scenarios: Sequence[str] = (),
) -> Iterator[Selection]:
    """Open the database, and check the filters against it."""
    territories, levels, projections, scenarios = (
        [given] if isinstance(given, str) else given
        for given in (territories, levels, projections, scenarios)
    )
    with TemporaryDirectory(prefix="popduck-") as scratch, connect(database) as connection:
        # With no limit, DuckDB would keep in memory all that it has read.
        usual = f"{max(1000, warehouse.file_of(database).stat().st_size // 3_000_000)}MB"
        configure(connection, spilling(usual, scratch))
        try:
            series, study = (connection.sql(query).pl() for query in (_SERIES, "from study"))
        except duckdb.CatalogException:
            raise warehouse.refusal(connection, database, "was not made by `popduck build`.") from None
        selection = Selection(connection, str(database), study.row(0, named=True), (), projections, scenarios)
        yield replace(selection, territories=_checked_places(selection, series, territories, levels))


def _checked_places(
    selection: Selection, series: pl.DataFrame, territories: Sequence[str], levels: Sequence[str]
) -> list[str]:
    """The ids that the filters choose. A territory brings all those in it, of `levels` if given."""
    places = selection.fetch("select territory_id, name, level from territories")
    found = {word: selection.fetch(_NAMED, word).rows() for word in territories}
    kept = series.filter(pl.col("series").is_in(selection.series))

    def faults() -> Iterator[tuple[str, str]]:
        for word, matches in found.items():
            if not matches:
                yield "territory", f"there is no territory {word!r}. {suggest(word, places['name'])}"
            elif len(matches) > 1:
                ids = some(f"{code} ({level})" for code, level in matches)
                yield "territory", f"more than one territory is called {word!r}. Give its id: {ids}."
        for option, words, valid in (
            ("level", levels, set(places["level"])),
            ("projection", selection.series, set(series["series"])),
            ("scenario", selection.scenarios, set((series if kept.is_empty() else kept)["scenario"])),
        ):
            for word in words:
                if word not in valid:
                    yield option, f"there is no {option} {word!r}. {suggest(word, valid)}"

    refuse(Fault(selection.database, f"--{option}", cause) for option, cause in faults())
    if territories:
        roots = [matches[0][0] for matches in found.values()]
        query = "select territory_id from territory_ancestors where ancestor_id = any(?)"
        inside = [*roots, *selection.fetch(query, roots)["territory_id"]]
        places = places.filter(pl.col("territory_id").is_in(inside))
    if levels:
        places = places.filter(pl.col("level").is_in(levels))
        if places.is_empty():
            raise selection.refusal(f"there is no {' or '.join(levels)} in {some(territories)}.", "--level")
    return sorted(places["territory_id"]) if territories or levels else []
