"""Runs the builders of mortality and fertility on each territory that others take their rates from."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.families import single_age_tables
from popduck.database.frames import Frames
from popduck.database.lists import matrix
from popduck.demography.ages import cohort_rates, event_rates
from popduck.demography.arrays import OLDEST_AGE, Floats, Ints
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
    what the builder was given.
    """

    schedules: Floats
    users: pl.DataFrame
    factors: pl.DataFrame
    pasts: tuple[PastRates, ...]

    def index(self, cells: Cells) -> Ints:
        """[territory, subgroup, sex]: the series that each cell takes, or -1."""
        rows = cells.own(self.users)
        return cells.rates(rows, rows["index"].to_numpy()[:, None] * 1.0, missing=-1)[..., 0].astype(np.int64)

    def of(self, cells: Cells) -> Floats:
        """Each cell's rates [year, territory, subgroup, sex, age]."""
        return self.schedules.take(self.index(cells), axis=1)

    def calibration(self, cells: Cells) -> tuple[Floats, Floats]:
        """[territory, 1, sex, 1]: the whole factor on the rates, and the territory's own part of it."""
        rows = cells.own(self.factors.with_columns(subgroup=None))
        factors = cells.rates(rows, rows.select("area_factor", "differential").to_numpy(), missing=1.0)[:, :1]
        return factors.prod(axis=-1, keepdims=True), factors[..., 1:]


@dataclass(frozen=True)
class RateTables(Frames):
    """Rows of `rate_sources`, `usable_schedules`, `fitted_mortality`, `recent_fertility`, `rate_factors`."""

    sources: pl.DataFrame
    observed: pl.DataFrame
    mortality: pl.DataFrame
    fertility: pl.DataFrame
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

    def built_fertility(self, spec: Projection) -> BuiltRates:
        """Birth rates, on the step's birth basis."""
        users, series = self._series("fertility", self.fertility, "subgroup")
        unknown = np.full((1, OLDEST_AGE + 1), np.nan)
        pasts = [*series.values(), PastRates(spec.steps[:1], unknown, unknown)]
        built = on_birth_basis(
            np.stack(
                np.broadcast_arrays(*(FERTILITY[spec.fertility].build(past, spec) for past in pasts)), 1
            ),
            False,
            spec,
        )
        factors = self.factors.filter(component="fertility")
        return BuiltRates(built, users.with_columns(sex=None), factors, tuple(series.values()))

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
