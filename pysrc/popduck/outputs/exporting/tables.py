"""The tables of an export: those made for publication in whole persons, and any of `main` as it is stored."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import polars as pl

from popduck.database.connection import identifier, literal
from popduck.database.rounding import relatives, rounded_totals, whole_ages
from popduck.errors import Fault, PopduckError
from popduck.outputs.exporting.planning import PLANNING
from popduck.outputs.selection import Selection

PUBLISHED = ("totals", "ages", "components", "indicators", "ranges", *PLANNING)

_KEYS = ("series", "scenario", "territory_id", "year")
_TOTALS = """
    select series, scenario, territory_id, year, population
    from rounded_totals where dayofyear(reference_date) = 1
    union all
    select series, scenario, territory_id, year, round(population)::bigint
    from indicators semi join (from series_catalogue where kind != 'projected') using (series, scenario)
    where population is not null
"""
_OBSERVED_COMPONENTS = """
    select 'observed' as series, 'observed' as scenario, territory_id, year,
        round(columns('^(population_start|births|deaths|net_migration|population_end)$'))::bigint
    from observed_components
    where coalesce(births, deaths, net_migration) is not null
"""
_PROJECTED_COMPONENTS = """
    select projection as series, scenario, territory_id, year, make_date(year, 1, 1) as reference_date,
        sum(births) as births, sum(deaths) as deaths, round(sum(net_migration))::bigint as net_migration
    from projected_components
    where births is not null
    group by all
"""
_RANGES = """
    select series, scenario, territory_id, year, whole.population,
        least(floor(columns('^lower_')), whole.population)::bigint as '\\0',
        greatest(ceil(columns('^upper_')), whole.population)::bigint as '\\0',
        is_conditional, is_beyond_history
    from (select projection as series, * from projection_intervals)
    join rounded_totals as whole using (series, scenario, territory_id, year)
"""


@dataclass
class Publication:
    """A selection's tables. A figure is rounded the same whatever else is selected."""

    selection: Selection
    age_width: int = 5
    open_age: int | None = None

    def __post_init__(self) -> None:
        if self.age_width < 1 or (self.open_age is not None and self.open_age < 1):
            raise PopduckError(Fault("", "--age-width and --open-age", "must be at least 1."))

    def stored_tables(self) -> dict[str, str]:
        """The tables and views of `main`, with their comments."""
        query = """
            select table_name, coalesce(table_comment, '') from information_schema.tables
            where table_catalog = current_database() and table_schema = 'main'
        """
        return dict(self.selection.fetch(query).rows())

    def usual_tables(self) -> list[str]:
        """What is exported when no table is named."""
        if self._places.is_empty():
            return ["stable_populations", "stable_structures", "stable_life_tables"]
        return list(PUBLISHED)

    def fewest_cells(self, tables: list[str]) -> int:
        """A quick lower bound on the size of `tables`, from the projected years with ages."""
        where = self.selection.where(*_KEYS)
        years = self.selection.fetch(
            f"select count(under_5) from popduck_work.projected_figures where {where}"
        )
        groups = min(self.open_age or 85, 85) // self.age_width
        widths = {"ages": 2 * (8 + groups), "indicators": 40, "components": 6}
        return int(years.item()) * sum(widths.get(table, 0) for table in tables)

    def rows(self, table: str) -> Iterator[pl.DataFrame]:
        """The selected rows of `table`, in batches."""
        if table not in PUBLISHED:
            yield from self._stored(table)
            return
        for batch in self._planning(table) if table in PLANNING else getattr(self, f"_{table}")():
            named = batch.join(self._places, on="territory_id", maintain_order="left")
            yield named.select(*_KEYS[:3], "name", "level", *batch.drop(_KEYS[:3]).columns)

    def _stored(self, table: str) -> Iterator[pl.DataFrame]:
        # A cursor of its own, since other tables are read while this one is under way.
        with self.selection.connection.cursor() as cursor:
            path = self.selection.fetch("select current_setting('search_path')").item()
            cursor.execute(f"set search_path = {literal(path)}")
            relation = cursor.sql(f"from {identifier('main', table)}")
            flat = [
                f"{identifier(name)}::varchar as {identifier(name)}"
                if kind.id in ("list", "array", "struct", "map", "enum", "blob", "uuid", "interval")
                else identifier(name)
                for name, kind in zip(relation.columns, relation.types, strict=True)
            ]
            chosen = relation.filter(self.selection.where(*relation.columns)).select(", ".join(flat))
            for batch in chosen.to_arrow_reader(500_000):
                yield pl.DataFrame(batch)

    def _planning(self, table: str) -> Iterator[pl.DataFrame]:
        yield self.selection.fetch(
            f"from ({PLANNING[table]}) where {self.selection.where(*_KEYS)} order by all"
        )

    def _totals(self) -> Iterator[pl.DataFrame]:
        yield self._selected(_TOTALS)

    def _indicators(self) -> Iterator[pl.DataFrame]:
        counts = self.selection.fetch("select indicator from indicator_catalogue where unit = 'people'")
        yield self._selected("from indicators").drop(
            "level", "series_key", *counts["indicator"], strict=False
        )

    def _ranges(self) -> Iterator[pl.DataFrame]:
        limits = ("population", "lower_95", "lower_80", "upper_80", "upper_95")
        yield self._selected(_RANGES).select(*_KEYS, *limits, "is_conditional", "is_beyond_history")

    def _components(self) -> Iterator[pl.DataFrame]:
        rows = self._selected(_PROJECTED_COMPONENTS, self._with_relatives)
        for flow in ("births", "deaths"):
            rows = rounded_totals(rows.rename({flow: "population"}), self._lineage)
            rows = rows.rename({"population": flow})
        totals = self._selected(_TOTALS, replace(self.selection, years=()))
        ends = totals.with_columns(pl.col("year") - 1).rename({"population": "population_end"})
        projected = rows.join(totals.rename({"population": "population_start"}), on=_KEYS).join(
            ends, on=_KEYS
        )
        both = pl.concat([self._selected(_OBSERVED_COMPONENTS), projected], how="diagonal_relaxed")
        flows = pl.col("births") - pl.col("deaths") + pl.col("net_migration")
        yield both.sort(_KEYS).select(
            *_KEYS,
            *("population_start", "births", "deaths", "net_migration"),
            (pl.col("population_end") - pl.col("population_start") - flows).alias("adjustment"),
            "population_end",
        )

    def _ages(self) -> Iterator[pl.DataFrame]:
        stocks = "popduck_work.publishable_stocks where ages is not null and dayofyear(reference_date) = 1"
        series = self.selection.fetch(
            f"select series, scenario, max(len(ages)) - 1 as open_age from {stocks} "
            f"and {self.selection.where('series', 'scenario', 'territory_id')} group by all order by all"
        )
        open_age = min([*series["open_age"], self.open_age or 100])
        starts = [*range(0, open_age, self.age_width), open_age]
        labels = [
            *(str(a) if b == a + 1 else f"{a}-{b - 1}" for a, b in pairwise(starts)),
            f"{open_age}+",
        ]
        wanted = self._with_relatives.where("territory_id", "reference_date")
        for name, scenario, _ in series.rows():
            exact = self.selection.fetch(
                f"from {stocks} and series = ? and scenario = ? and {wanted}", name, scenario
            )
            parts = [
                keys.with_columns(population=pl.Series(np.add.reduceat(whole, starts, axis=1)).arr.to_list())
                for keys, whole in whole_ages(exact, self._lineage)
            ]
            if not parts:
                continue
            rows = pl.concat(parts).with_columns(year=pl.col("reference_date").dt.year(), age=labels)
            if self.selection.territories:
                rows = rows.filter(pl.col("territory_id").is_in(self.selection.territories))
            rows = rows.sort("territory_id", "year", "sex", descending=[False, False, True])
            for batch in rows.select(*_KEYS, "sex", "age", "population").iter_slices(20_000):
                yield batch.explode("age", "population")

    def _selected(self, query: str, selection: Selection | None = None) -> pl.DataFrame:
        where = (selection or self.selection).where(*_KEYS)
        return self.selection.fetch(f"from ({query}) where {where} order by {', '.join(_KEYS)}")

    @cached_property
    def _with_relatives(self) -> Selection:
        wanted = list(self.selection.territories)
        return replace(self.selection, territories=relatives(wanted, self._lineage) if wanted else ())

    @cached_property
    def _lineage(self) -> pl.DataFrame:
        return self.selection.fetch("from popduck_work.lineage")

    @cached_property
    def _places(self) -> pl.DataFrame:
        return self.selection.fetch("select territory_id, name, level from territories")
