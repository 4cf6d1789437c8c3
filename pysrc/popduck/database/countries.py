"""A country's past, from the UN's figures that ship with popduck."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from popduck.demography import fertility_schedule, life_table, mortality_schedule
from popduck.demography.arrays import SEXES, Bools, Floats, shares
from popduck.demography.fertility_trend import FERTILITY_YEARS, FertilityTrend
from popduck.demography.mortality import last_collapse
from popduck.demography.reversion import TREND_YEARS, Pace
from popduck.demography.roots import find_roots
from popduck.inputs.countries import FOLDER


@dataclass(frozen=True)
class Country:
    """The `history` of the country with this `code`, in the years before a projection's base.

    Its mortality leaves out the `shock_years`, and a collapse in its last years.
    """

    code: int
    base_year: int
    history: pl.DataFrame
    shock_years: tuple[int, ...] = ()

    @classmethod
    def before(cls, code: int | None, base_year: int, shock_years: Collection[int] = ()) -> Self | None:
        """None if the study names no country, or the UN has no year before the base."""
        if code is None:
            return None
        rows = pl.read_parquet(FOLDER / "history.parquet").filter(pl.col("year") < base_year, country=code)
        rows = rows.sort("year").tail(FERTILITY_YEARS)
        return cls(code, base_year, rows, tuple(shock_years)) if rows.height else None

    @property
    def years(self) -> Floats:
        return self.history["year"].to_numpy() * 1.0

    @property
    def population(self) -> float:
        """Its population in the last year."""
        return float(self.history["population"][-1])

    @property
    def growth(self) -> float:
        """Its mean yearly growth over the last ten years."""
        logs = np.log(self.history["population"].tail(11).to_numpy())
        return float((logs[-1] - logs[0]) / max(len(logs) - 1, 1))

    @property
    def usual_years(self) -> Floats:
        """The years that its mortality is taken from."""
        return self.years[self._is_usual]

    @property
    def life_expectancy(self) -> Floats:
        """[usual year, sex]"""
        return self._life_expectancies[self._is_usual]

    @property
    def _life_expectancies(self) -> Floats:
        return self.history.select(f"life_expectancy_{sex}" for sex in SEXES).to_numpy()

    @property
    def _is_usual(self) -> Bools:
        """[year]: true except in the shock years and a last collapse. If that leaves no year, all count."""
        is_usual = ~np.isin(self.years, self.shock_years)
        is_usual[len(is_usual) - last_collapse(self._life_expectancies.mean(axis=1)) :] = False
        return is_usual if is_usual.any() else ~is_usual

    def fertility(self) -> FertilityTrend:
        """Its children per woman."""
        return FertilityTrend(self.years, self.history["total_fertility"].to_numpy())

    def migration(self) -> Pace:
        """Its net migration. The years since the UN's last have no people."""
        rows, missing = (
            self.history.tail(TREND_YEARS),
            ((0, 0), (0, self.base_year - 1 - int(self.years[-1]))),
        )
        rates, people = np.pad(rows["net_migration", "population"].to_numpy().T, missing)[:, None]
        return Pace(rates, people, np.ones_like(rates))

    def birth_rates(self) -> Floats:
        """[year, age]"""
        rates, ages = self._patterns("fertility", self.years)
        return shares(fertility_schedule(rates, ages, ages + 4)) * self.fertility().totals[:, None]

    def death_rates(self) -> Floats:
        """[usual year, sex, age]"""
        rates, ages = self._patterns("mortality", self.usual_years)
        single, wanted = mortality_schedule(rates.reshape(-1, len(ages)), ages), self.life_expectancy.ravel()

        def miss(log_factor: Floats, row: Floats) -> Floats:
            scaled = single[row.astype(int)] * np.exp(log_factor)[..., None]
            return np.asarray(life_table(scaled).ex[..., 0] - wanted[row.astype(int)])

        factors = np.exp(find_roots(miss, (-3.0, 5.0), np.arange(len(wanted)), 1e-4).x)
        return np.asarray(single * factors[:, None]).reshape(len(rates), 2, -1)

    def _patterns(self, name: str, years: Floats) -> tuple[Floats, Floats]:
        """Rates [year, group] between those of the periods that have ended, and the groups' first ages.

        A period is left out if any of its years is missing from `years`.
        """
        spoilt = [int(year) + gap for year in np.setdiff1d(self.years, years) for gap in range(-2, 3)]
        is_usable = (pl.col("year") + 2 < self.base_year) & ~pl.col("year").is_in(spoilt)
        rows = pl.read_parquet(FOLDER / f"{name}.parquet").filter(country=self.code)
        rows = rows.filter(is_usable | (pl.col("year") == pl.min("year")))
        periods = rows["year"].unique().sort().to_numpy()
        weights = np.stack([np.interp(years, periods, each) for each in np.eye(len(periods))], axis=1)
        rates = weights @ rows["rate"].to_numpy().reshape(len(periods), -1)
        return rates, rows["age"].unique().sort().to_numpy()
