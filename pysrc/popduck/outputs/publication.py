"""The one set of figures, in whole persons, that the report and the exports both show."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import polars as pl

from popduck.database import whole_figures
from popduck.database.lists import matrix
from popduck.database.rounding import relatives, round_places, rounded_totals, whole_ages
from popduck.demography.arrays import Ints
from popduck.engine.executors import on_threads
from popduck.errors import Fault, PopduckError
from popduck.outputs.selection import Selection

PUBLISHED = (
    *("totals", "ages", "components", "indicators", "ranges", "age_bands"),
    *("households", "homes", "measures", "schools", "rolls"),
)
KEYS = ("series", "scenario", "territory_id", "year")

Spans = Mapping[str, tuple[int, int | None]]
"""Age groups by name, each with its first age and the age after its last."""

_LARGE = ("components", "indicators", "age_bands")
_BATCH = 20_000
"""About how many rows by age are worked on at once."""
_STOCKS = "popduck_work.publishable_stocks where dayofyear(reference_date) = 1"
_OTHER_STOCKS = """
    select series, scenario, territory_id, year, sex, ages, len(ages) as length
    from popduck_work.age_structures
    where ages is not null and series not in (select projection from projections)
"""
_SEXES = f"""
    select series, scenario, territory_id, year(reference_date)::int as year,
        sum(population) filter (sex = 'male') as men, sum(population) filter (sex = 'female') as women
    from {_STOCKS} and sex is not null group by all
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

    def rows(self, table: str) -> Iterator[pl.DataFrame]:
        """The selected rows of one of `PUBLISHED`, with the territories' names, in batches."""
        places = self.selection.fetch("select territory_id, name, level from territories")
        parts = self.selection.parts() if table in _LARGE else [self.selection]
        whole = (replace(self, selection=part).table(table) for part in parts)
        for batch in self._ages() if table == "ages" else whole:
            named = batch.join(places, on="territory_id", maintain_order="left")
            yield named.select(*KEYS[:3], "name", "level", *batch.drop(KEYS[:3]).columns)

    def table(self, name: str) -> pl.DataFrame:
        """The selected rows of one of `PUBLISHED` other than `ages`."""
        if name == "indicators":
            counts = self.selection.fetch("select indicator from indicator_catalogue where unit = 'people'")
            rows = self._selected("from indicators").sort(KEYS)
            return rows.drop("level", "series_key", *counts["indicator"], strict=False)
        if name == "components":
            return self._components()
        if name == "age_bands":
            bands = self.age_bands(self.people(self.bands))
            rows = pl.concat(own.insert_column(len(KEYS), pl.lit(ages).alias("ages")) for ages, own in bands)
            return rows.sort(KEYS, maintain_order=True)
        rows = self._selected(whole_figures.TABLES[name])
        return rows.sort(rows.columns, nulls_last=True)

    @cached_property
    def bands(self) -> Spans:
        """The school ages, and older people."""
        school = self.selection.fetch(
            "select distinct ages, age_from, age_to + 1 from popduck_work.school_bands order by age_from"
        )
        return {ages: (start, end) for ages, start, end in school.rows()} | {
            f"{age}+": (age, None) for age in (65, 85)
        }

    def age_bands(self, people: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
        """Each of the `bands`, and its rows in `people`, with limits that hold their population."""
        both = people.group_by(KEYS).agg(
            pl.when(pl.col(band).count() > 0).then(pl.sum(band)).alias(band) for band in self.bands
        )
        limits = self._selected(whole_figures.BAND_LIMITS)
        held = pl.col("lower_80").clip(upper_bound="population"), pl.col("upper_80").clip("population")
        for band in self.bands:
            rows = both.select(*KEYS, population=band).drop_nulls()
            yield band, rows.join(limits.filter(ages=band).drop("ages"), KEYS, "left").with_columns(held)

    def people(self, spans: Spans) -> pl.DataFrame:
        """Every series by sex, with a column for each span. Counts that were given keep their running sum."""
        parts = list(self._whole_ages(spans))
        for given in self._selected(_OTHER_STOCKS).sort(*KEYS, "sex").partition_by("length"):
            first = given.select(pl.struct(*KEYS, "sex").is_first_distinct()).to_series()
            exact = np.add.reduceat(matrix(given["ages"]), np.flatnonzero(first))  # over subgroups
            running = np.floor(exact.cumsum(axis=1) + 0.5).astype(np.int64)
            parts.append(_summed(given.filter(first), np.diff(running, axis=1, prepend=0), spans))
        schema = {**dict.fromkeys((*KEYS, "sex"), pl.String), **dict.fromkeys(("year", *spans), pl.Int64)}
        return pl.concat([pl.DataFrame(schema=schema), *parts], how="vertical_relaxed")

    def men(self) -> pl.DataFrame:
        """The men of projections and estimates, as their age groups add up to."""
        sexes = self._selected(_SEXES, self._with_relatives)
        places = sexes.select("territory_id", slice=pl.struct("series", "scenario", "year").rank("dense"))
        exact = sexes.select("men", "women").to_numpy()[..., None]
        men = round_places(places, exact, self._lineage)[:, 0, 0] if sexes.height else np.zeros(0)
        return sexes.select(*KEYS, men=pl.Series(men, dtype=pl.Int64))

    def _components(self) -> pl.DataFrame:
        rows = self._selected(whole_figures.PROJECTED_COMPONENTS, self._with_relatives)
        for flow in ("births", "deaths"):
            rows = rounded_totals(rows.rename({flow: "population"}), self._lineage)
            rows = rows.rename({"population": flow})
        totals = self._selected(whole_figures.TABLES["totals"], replace(self.selection, years=()))
        starts = totals.rename({"population": "population_start"})
        ends = totals.with_columns(pl.col("year") - 1).rename({"population": "population_end"})
        both = [self._selected(whole_figures.OBSERVED_COMPONENTS), rows.join(starts, KEYS).join(ends, KEYS)]
        flows = pl.col("births") - pl.col("deaths") + pl.col("net_migration")
        return (
            pl.concat(both, how="diagonal_relaxed")
            .sort(KEYS)
            .select(
                *KEYS,
                *("population_start", "births", "deaths", "net_migration"),
                (pl.col("population_end") - pl.col("population_start") - flows).alias("adjustment"),
                "population_end",
            )
        )

    def _ages(self) -> Iterator[pl.DataFrame]:
        open_age = min([*self._aged_series["open_age"], self.open_age or 100])
        spans: Spans = {
            str(start) if end == start + 1 else f"{start}-{end - 1}": (start, end)
            for start, end in pairwise([*range(0, open_age, self.age_width), open_age])
        } | {f"{open_age}+": (open_age, None)}
        for rows in self._whole_ages(spans):
            for batch in rows.sort(*KEYS, "sex", descending=[False] * 4 + [True]).iter_slices(_BATCH):
                lists = batch.select(*KEYS, "sex", age=list(spans), population=pl.concat_list(list(spans)))
                yield lists.explode("age", "population")

    def _whole_ages(self, spans: Spans) -> Iterator[pl.DataFrame]:
        """For each scenario of a projection or estimate: its rows by sex, with a column for each span."""
        wanted, lineage = self._with_relatives.where("territory_id", "reference_date"), self._lineage
        query = f"from {_STOCKS} and ages is not null and series = ? and scenario = ? and {wanted}"
        year, chosen = pl.col("reference_date").dt.year(), list(self.selection.territories)

        def rounded(stocks: pl.DataFrame) -> pl.DataFrame:
            parts = whole_ages(stocks, lineage)
            rows = pl.concat(_summed(keys.with_columns(year=year), whole, spans) for keys, whole in parts)
            return rows.filter(pl.col("territory_id").is_in(chosen)) if chosen else rows

        for name, scenario, _ in self._aged_series.rows():
            if (stocks := self.selection.fetch(query, name, scenario)).height:
                years = max(1, _BATCH * stocks["reference_date"].n_unique() // stocks.height)
                yield pl.concat(on_threads(rounded, (own for _, own in stocks.group_by(year // years))))

    def _selected(self, query: str, selection: Selection | None = None) -> pl.DataFrame:
        return self.selection.fetch(f"from ({query}) where {(selection or self.selection).where(*KEYS)}")

    @cached_property
    def _aged_series(self) -> pl.DataFrame:
        return self.selection.fetch(
            f"select series, scenario, max(len(ages)) - 1 as open_age from {_STOCKS} and ages is not null "
            f"and {self.selection.where(*KEYS[:3])} group by all order by all"
        )

    @cached_property
    def _with_relatives(self) -> Selection:
        wanted = list(self.selection.territories)
        return replace(self.selection, territories=relatives(wanted, self._lineage) if wanted else ())

    @cached_property
    def _lineage(self) -> pl.DataFrame:
        return self.selection.fetch("from popduck_work.lineage")


def _summed(keys: pl.DataFrame, people: Ints, spans: Spans) -> pl.DataFrame:
    """A span that starts past the open age is unknown."""
    by_age, unknown = np.ascontiguousarray(people.T), pl.lit(None, pl.Int64)
    sums = {
        name: pl.Series(by_age[start:end].sum(axis=0)) if start < len(by_age) else unknown
        for name, (start, end) in spans.items()
    }
    return keys.select(*KEYS, "sex", **sums)
