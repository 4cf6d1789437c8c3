"""The factors that bring each territory's rates to its births and deaths, as rows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.frames import Frames, stored
from popduck.database.histories import history
from popduck.database.lists import matrix
from popduck.database.past_rates import PastRateTables, YearlyRates
from popduck.demography import calibration, past_events
from popduck.demography.arrays import FEMALE, SEXES, Bools, Floats, Ints, ratio, shares
from popduck.demography.calibration import Calibrated, Events
from popduck.demography.mortality import level_of
from popduck.demography.residual import PastStocks
from popduck.engine.builders import builders_of
from popduck.engine.builders.declaration import RateBuilder
from popduck.engine.executors import on_threads
from popduck.study.projections import Projection
from popduck.study.scenarios import Component

_SCHEMA: dict[str, Any] = {
    **dict.fromkeys(("projection", "territory_id", "component", "sex", "registered_in_id"), pl.String),
    "year": pl.Int32,
    **dict.fromkeys(("area_factor", "differential", "completeness"), pl.Float64),
    **dict.fromkeys(("factor", "events", "special_share", "root_fertility"), pl.Float64),
}
_AT_ONCE = 500
_FLOWS = {"fertility": "births", "mortality": "deaths"}
_IS_SOURCE = pl.col("territory_id") == pl.col("rates_from_id")


@dataclass(frozen=True)
class EventTables(Frames):
    """What the past of a projection's territories, and of their ancestors, is known from."""

    members: pl.DataFrame
    lineage: pl.DataFrame
    stocks: pl.DataFrame
    special: pl.DataFrame
    flows: pl.DataFrame
    incomplete: pl.DataFrame
    interruptions: pl.DataFrame
    breaks: pl.DataFrame
    carried: pl.DataFrame


def calibrations(projections: pl.DataFrame, tables: EventTables, rates: PastRateTables) -> pl.DataFrame:
    """A row for each territory, component, sex and past year, and one with no year for the future."""
    parts, spans = [pl.DataFrame(schema=_SCHEMA)], dict(projections["projection", "past_years"].rows())
    for name, spec in stored(projections):
        own, years = tables.where(projection=name), range(spec.base_year - spans[name], spec.base_year)
        if own.stocks["ages"].count() and (own_rates := rates.where(projection=name)).rates.height:
            parts += (
                rows.with_columns(projection=pl.lit(name))
                for rows in _Past(spec, years, own, own_rates).rows()
            )
    return pl.concat(parts, how="diagonal_relaxed").cast(pl.Schema(_SCHEMA))


@dataclass(frozen=True)
class _Past:
    """One projection's territories and their ancestors, in the `years` before its base."""

    spec: Projection
    years: range
    tables: EventTables
    rates: PastRateTables

    @cached_property
    def cells(self) -> Cells:
        parents = self.tables.lineage.filter(depth=1).select("territory_id", area_id="ancestor_id")
        places = self.rates.sources.select("territory_id").unique().join(parents, "territory_id", "left")
        places = places.join(self.tables.members["territory_id", "root_id"], "territory_id", "left")
        return Cells.listed(places.with_columns(pl.col("area_id").fill_null(pl.col("territory_id"))))

    @cached_property
    def yearly(self) -> dict[str, YearlyRates]:
        return {component: self.rates.yearly(component, self.cells, self.years) for component in _FLOWS}

    @cached_property
    def above(self) -> dict[str, Ints]:
        """`Events.above` for each component."""
        return {component: self._above(component) for component in _FLOWS}

    @cached_property
    def is_census(self) -> Bools:
        """[territory, year]: where a census changed the count, and no boundary moved."""
        rows = self.cells.own(self.tables.breaks.filter(pl.col("year").is_in(self.years)))
        found = np.zeros((2, len(self.cells), len(self.years)), dtype=bool)
        found[rows["is_boundary_change"].cast(int), rows["row"], rows["year"] - self.years.start] = True
        return np.asarray(found[0] & ~found[1])

    def rows(self) -> Iterator[pl.DataFrame]:
        found, special = self._expected(), self._special_events()
        is_member = self.cells.among(self.tables.members)[:, None]
        # A member's stocks leave out its special population, who die like others. An ancestor's have them.
        births = np.maximum(found.births - special["fertility"][:, FEMALE] * ~is_member, 0)
        deaths = found.deaths + special["mortality"] * is_member[..., None]
        yield from self._births(births, found)

        both = self._events("mortality", deaths.sum(axis=1), None)
        derived = self.rates.sources.filter(_IS_SOURCE, component="mortality", is_given=False)
        completeness = calibration.completeness_of_deaths(both, found, self.cells.among(derived))
        completeness = self._corrected("mortality", completeness)
        own, trend = self.yearly["mortality"], self.rates.yearly("mortality", self.cells, self.years, "trend")
        over_trend = ratio(level_of(own.rates) + 1e-9, level_of(trend.rates) + 1e-9)[own.source]
        for at, sex in enumerate(SEXES):
            events = self._events("mortality", deaths[:, at], sex)
            shared = both.registered * shares(deaths, axis=1)[:, at]
            registered = np.where(np.isnan(events.registered), shared, events.registered)
            events = replace(events, registered=registered / completeness[:, None])
            yearly = {"special_share": ratio(special["mortality"][:, at], deaths[:, at])}
            basis = events.recounting(found.more_dying, self.is_census)
            recounted = replace(events, expected=events.expected * basis)
            factors = calibration.calibrated_deaths(recounted, over_trend[..., at])
            factors = replace(factors, past=factors.past * basis)
            yield from self._rows("mortality", sex, events, factors, completeness, yearly)

    def _births(self, expected: Floats, shown: past_events.Expected) -> Iterator[pl.DataFrame]:
        cells, rates, events = self.cells, self.yearly["fertility"], self._events("fertility", expected, None)
        completeness = self._corrected("fertility", calibration.completeness_of_births(events, shown))
        events = replace(events, registered=events.registered / completeness[:, None])
        sources = self.rates.sources.filter(component="fertility")
        carried = self.tables.carried.select(rates_from_id="territory_id", total=pl.col("rates").list.sum())
        basis = events.recounting(shown.more_mothers, self.is_census)
        births = calibration.Births(
            replace(events, expected=events.expected * basis),
            shown.children,
            shown.is_middle,
            rates.rates[:, :, FEMALE].sum(axis=-1)[rates.source],
            rates.is_observed[rates.source],
            rates.is_known[rates.source],
            cells.column(sources.join(carried, "rates_from_id"), "total").fill_null(0.0).to_numpy(),
            cells.among(sources.filter(_IS_SOURCE)),
            cells.area,
        )
        root = cells.members["root_id"].rank("dense").fill_null(0).to_numpy().astype(np.int64) - 1
        found, trend = births.calibrated(root)
        found = replace(found, past=found.past * basis)
        yield from self._rows("fertility", "female", events, found, completeness, {"root_fertility": trend})

    def _corrected(self, component: Component, completeness: Floats) -> Floats:
        """The `completeness` to allow for. It is 1 under an office's method, which trusts the registers."""
        builder = builders_of(self.spec)[component]
        corrects = isinstance(builder, RateBuilder) and builder.calibrates == "all"
        return completeness if corrects else np.ones_like(completeness)

    def _expected(self) -> past_events.Expected:
        tables, cells, years = self.tables, self.cells, self.years
        day = tables.stocks.filter(year=years.stop)["counted_on"].sort()[0].timetuple().tm_yday
        whole = past_events.Expected.unknown(len(cells), len(years))

        def fill(first: int) -> None:
            past = history(
                cells.part(slice(first, first + _AT_ONCE)), tables.stocks, tables.interruptions, []
            )
            counts = np.unique(np.isfinite(past.ages[:, :, 0, 0]), axis=0, return_inverse=True)[1]
            for rows in (np.flatnonzero(counts == each) for each in np.unique(counts)):
                alike = PastStocks(past.years, past.totals[rows], past.ages[rows], past.broken[rows])
                births, deaths = (
                    replace(own, source=own.source[first + rows]) for own in self.yearly.values()
                )
                found = past_events.expected(alike, years, births.of, deaths.of, (day - 1) / 365)
                for name, values in vars(found).items():
                    getattr(whole, name)[first + rows] = values

        list(on_threads(fill, range(0, len(cells), _AT_ONCE)))
        return whole

    def _special_events(self) -> dict[str, Floats]:
        """[territory, sex, year]: what the rates give for the special populations within each."""
        held = self.tables.special.rename({"territory_id": "place"}).join(
            self.tables.lineage.select(place="territory_id", territory_id="ancestor_id"), "place"
        )
        found: dict[str, Floats] = {
            component: np.zeros((len(self.cells), 2, len(self.years))) for component in _FLOWS
        }
        for at, year in enumerate(self.years if held.height else ()):
            distance = (pl.col("year") - year - 0.25).abs()
            rows = self.cells.own(held.filter(distance == distance.min().over("place"))).sort("row", "place")
            row, sex = rows["row"].to_numpy(), (rows["sex"] == "female").cast(int).to_numpy()
            for component, rates in self.yearly.items():
                events = (matrix(rows["ages"]) * rates.rates[rates.source[row], at, sex]).sum(axis=1)
                np.add.at(found[component][..., at], (row, sex), events)
        return found

    def _events(self, component: str, expected: Floats, sex: str | None) -> Events:
        """Events are left out in an incomplete year, and in one in which the boundary moved."""
        spec, tables, keys = self.spec, self.tables, ["territory_id", "year"]
        flows = tables.flows.filter(pl.col("year") < spec.base_year, flow=_FLOWS[component])
        flows = (flows.filter(sex=sex) if sex else flows).group_by(keys).agg(pl.sum("total"))
        for unusable in (
            tables.incomplete.filter(component=component),
            tables.interruptions.filter("is_boundary_change"),
        ):
            flows = flows.join(unusable, keys, "anti")
        registered, rows = np.full(expected.shape, np.nan), self.cells.own(flows)
        registered[rows["row"], rows["year"] - self.years.start] = rows["total"]
        set_aside = spec.excluded_years + spec.shock_years * (component == "mortality")
        usable: Bools = ~np.isin(self.years, set_aside)
        return Events(expected, registered, self.above[component], usable)

    def _above(self, component: str) -> Ints:
        sources = self.cells.own(self.rates.sources.filter(component=component))
        ancestors = sources.select("rates_from_id", ancestor_id="territory_id", above="row")
        links = sources.join(self.tables.lineage.filter(pl.col("depth") > 0), "territory_id")
        links = links.join(ancestors, ["ancestor_id", "rates_from_id"])
        above = np.full((links["depth"].to_numpy().max(initial=0), len(self.cells)), -1)
        above[links["depth"] - 1, links["row"]] = links["above"]
        return above

    def _rows(
        self,
        component: str,
        sex: str,
        events: Events,
        found: Calibrated,
        completeness: Floats,
        yearly: dict[str, Floats],
    ) -> Iterator[pl.DataFrame]:
        ids, future = self.cells.members["territory_id"], found.future
        keys = {"component": pl.lit(component), "sex": pl.lit(sex)}
        is_member = self.cells.among(self.tables.members)
        yield (
            pl.DataFrame(
                {
                    "territory_id": ids,
                    "registered_in_id": ids.extend_constant(None, 1).gather(future.registered_in),
                    "area_factor": future.area,
                    "differential": future.own,
                    "completeness": completeness,
                }
            )
            .with_columns(**keys)
            .filter(is_member | (completeness < 1))
        )
        yearly = yearly | {
            "factor": found.past,
            "events": np.where(events.expected > 0, found.past * events.expected, np.nan),
        }
        row, at = np.nonzero(
            is_member[:, None] & (np.isfinite(yearly["events"]) | (component == "fertility"))
        )
        columns = {name: pl.Series(values[row, at], nan_to_null=True) for name, values in yearly.items()}
        yield pl.DataFrame(
            {"territory_id": ids.gather(row), "year": at + self.years.start, **columns}
        ).with_columns(**keys)
