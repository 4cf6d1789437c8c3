"""Runs the builders of mortality and fertility on each territory that others take their rates from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.countries import Country
from popduck.database.families import single_age_tables
from popduck.database.frames import Frames
from popduck.database.lists import matrix
from popduck.demography.ages import cohort_rates, event_rates
from popduck.demography.arrays import FEMALE, OLDEST_AGE, Floats, Ints, ratio, shares
from popduck.demography.fertility_trend import FertilityTrend, convergence
from popduck.demography.lifetable import life_expectancies
from popduck.demography.mortality import hazards
from popduck.engine.builders import FERTILITY, MORTALITY
from popduck.engine.builders.declaration import PastRates
from popduck.study.projections import Projection

Series = tuple[str, str]
"""A territory that has rates, and a sex or subgroup."""


def on_birth_basis(rates: Floats, by_cohort: bool, spec: Projection) -> Floats:
    """Birth rates [..., age] by the age that the projection's step uses."""
    if by_cohort != (spec.birth_basis == "cohort"):
        rates = event_rates(rates) if by_cohort else cohort_rates(rates)
    return rates[..., : spec.open_age + 1]


@dataclass(frozen=True)
class BuiltRates:
    """A builder's `schedules` [year, series, age], of which the last serves territories with no rates.

    `users` has the `index` of the series that each territory, sex and subgroup takes, and `pasts` [series]
    what the builder was given. `drifts` has any factors on a territory's rates, as a list by year.
    """

    schedules: Floats
    users: pl.DataFrame
    factors: pl.DataFrame
    pasts: tuple[PastRates, ...]
    drifts: pl.DataFrame | None = None

    def index(self, cells: Cells) -> Ints:
        """[territory, subgroup, sex]: the series that each cell takes, or -1."""
        rows = cells.own(self.users)
        return cells.rates(rows, rows["index"].to_numpy()[:, None] * 1.0, missing=-1)[..., 0].astype(np.int64)

    def of(self, cells: Cells) -> Floats:
        """Each cell's rates [year, territory, subgroup, sex, age]."""
        rates = self.schedules.take(self.index(cells), axis=1)
        if self.drifts is None:
            return rates
        return np.asarray(rates * cells.column(self.drifts, "drift").to_numpy().T[..., None, None, None])

    def converging(self, cells: Cells, years: int) -> "BuiltRates":
        """With birth rates that fall faster where they are high."""
        first = self.schedules[0][self.index(cells)[:, :, FEMALE]] * self.calibration(cells)[0][:, :, FEMALE]
        first, mothers = np.nan_to_num(first), cells.base[:, :, FEMALE] + 1e-9
        births, women = ((each * mothers).sum(axis=(1, 2)) for each in (first, shares(first)))
        drifts = convergence(ratio(births, women), women, cells.root, years)
        return replace(self, drifts=cells.members.select("territory_id", drift=drifts.T))

    def calibration(self, cells: Cells) -> tuple[Floats, Floats]:
        """[territory, 1, sex, 1]: the whole factor on the rates, and the territory's own part of it."""
        rows = cells.own(self.factors.with_columns(subgroup=None))
        factors = cells.rates(rows, rows.select("area_factor", "differential").to_numpy(), missing=1.0)[:, :1]
        return factors.prod(axis=-1, keepdims=True), factors[..., 1:]

    def life_expectancy(self, cells: Cells) -> Floats:
        """[root]: the mean of its territories in the first year, if these are hazards; NaN with no rates."""
        first = self.schedules[0][self.index(cells)[:, 0]] * self.calibration(cells)[0][:, 0]
        each, size = (
            life_expectancies(-np.expm1(-first))[0].mean(axis=1),
            cells.members["population"].to_numpy(),
        )
        return ratio(np.bincount(cells.root, each * size), np.bincount(cells.root, size), np.nan)


@dataclass(frozen=True)
class RateTables(Frames):
    """The rows that a projection's birth and death rates are built from."""

    sources: pl.DataFrame
    observed: pl.DataFrame
    mortality: pl.DataFrame
    fertility: pl.DataFrame
    trends: pl.DataFrame
    factors: pl.DataFrame
    model_life_tables: pl.DataFrame

    def built_mortality(self, spec: Projection, targets: dict[Series, float]) -> BuiltRates:
        """Hazards by cohort. `targets` has the last life expectancy that is assumed for a series."""
        future = self.mortality.filter(pl.col("year") >= spec.base_year).sort("year")
        users, series = self._series("mortality", future, "sex")
        built = np.full((len(spec.steps), len(series) + 1, spec.open_age + 1), np.nan)
        for index, ((source, sex), past) in enumerate(series.items()):
            family = (
                single_age_tables(self.model_life_tables, spec.model_family, sex)
                if spec.model_family
                else None
            )
            past = replace(past, sex=sex, model_tables=family, target=targets.get((source, sex)))
            built[:, index] = hazards(MORTALITY[spec.mortality].build(past, spec))
        pasts = tuple(replace(past, sex=sex) for (_, sex), past in series.items())
        factors = self.factors.filter(component="mortality")
        return BuiltRates(built, users.with_columns(subgroup=None), factors, pasts)

    def built_fertility(self, spec: Projection, country: Country | None) -> BuiltRates:
        """Birth rates, on the step's birth basis."""
        users, series = self._series("fertility", self.fertility, "subgroup")
        unknown = np.full((1, OLDEST_AGE + 1), np.nan)
        roots = dict(users["rates_from_id", "root_id"].rows())
        trends = dict(self._trends(country))
        pasts = [replace(past, trend=trends.get(roots[source])) for (source, _), past in series.items()]
        pasts.append(PastRates(spec.steps[:1], unknown, unknown))
        built = on_birth_basis(
            np.stack(
                np.broadcast_arrays(*(FERTILITY[spec.fertility].build(past, spec) for past in pasts)), 1
            ),
            False,
            spec,
        )
        factors = self.factors.filter(component="fertility")
        return BuiltRates(built, users.with_columns(sex=None), factors, tuple(series.values()))

    def _trends(self, country: Country | None) -> Iterator[tuple[str, FertilityTrend]]:
        """Each root's past fertility, carried further back by its country's."""
        for (root,), rows in (
            self.trends.filter(pl.col("total_fertility") > 0).sort("year").group_by("root_id")
        ):
            births = float(rows["births"].drop_nulls().tail(1).sum()) + 1
            trend = FertilityTrend(rows["year"].to_numpy() * 1.0, rows["total_fertility"].to_numpy(), births)
            yield root, trend.extended_by(country.fertility()) if country else trend

    def _series(
        self, component: str, carried: pl.DataFrame, part: str
    ) -> tuple[pl.DataFrame, dict[Series, PastRates]]:
        keys, sources = ["territory_id", part], self.sources.filter(component=component)
        carried = carried.filter(pl.col("territory_id").is_in(sources["rates_from_id"].implode()))
        observed = self.observed.filter(component=component).sort("year").partition_by(keys, as_dict=True)
        series = {
            key: PastRates(
                observed[key]["year"].to_numpy() * 1.0, matrix(observed[key]["rates"]), matrix(rows["rates"])
            )
            for key, rows in carried.partition_by(keys, as_dict=True).items()
        }
        listed = pl.DataFrame(list(series), {"rates_from_id": pl.String, part: pl.String}, orient="row")
        return sources.join(listed.with_row_index(), on="rates_from_id"), series
