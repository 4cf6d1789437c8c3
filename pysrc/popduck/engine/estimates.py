"""One estimate, year by year: roll, redraw boundaries, meet censuses, revise, and add the Julys."""

from calendar import monthrange
from dataclasses import dataclass, field
from datetime import date
from typing import Protocol

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints
from popduck.demography.cascade import Rolled, roll
from popduck.demography.dates import ages_on, cohorts_on, intercensal_change
from popduck.demography.registers import Register, Tiers
from popduck.study.regional import Estimate


class Counted(Protocol):
    """The counts of people that an estimate meets, as [member, sex, age]. `censuses` has each one's day."""

    censuses: dict[int, date]

    def base(self) -> Floats: ...
    def census(self, year: int, estimate: Floats) -> tuple[Floats, Bools]: ...
    def controlled(self, population: Floats, day: date) -> Floats: ...
    def redrawn(self, population: Floats, year: int) -> Floats: ...


class Registers(Protocol):
    """The registered flows of any part of a year."""

    def cover_first_half(self, year: int) -> bool: ...
    def registers(self, year: int, start: float, end: float, size: Floats) -> dict[str, Register]: ...


@dataclass
class Change:
    """What led to a date. Arrays are [member, sex]."""

    since: date
    start: Floats
    flows: Rolled
    boundary_change: Floats
    census_adjustment: Floats


@dataclass
class Dated:
    """The members' population [member, sex, age] on one day."""

    day: date
    population: Floats
    basis: str
    period: Change | None = None
    is_provisional: bool = False


def elapsed(day: date) -> float:
    """The share of the year that has passed when `day` begins, counting months as equal."""
    return (day.month - 1 + (day.day - 1) / monthrange(day.year, day.month)[1]) / 12


@dataclass
class Series:
    """Makes the dates of one estimate, whose members exist from their `first_year`."""

    spec: Estimate
    tiers: Tiers
    first_year: Ints
    stocks: Counted
    flows: Registers
    _januaries: dict[int, Dated] = field(default_factory=dict)
    _year_ends: dict[int, Floats] = field(default_factory=dict)
    _errors: dict[int, tuple[Floats, Floats]] = field(default_factory=dict)

    def dates(self) -> list[Dated]:
        """Every 1 January and 1 July, in order."""
        spec = self.spec
        self._januaries[spec.base_year] = self._base()
        counted_in = self.first_year.copy()
        for year in range(spec.base_year + 1, spec.last_year + 1):
            self._next_january(year, counted_in)
        julys = {year: self._july(year) for year in self._januaries if self._has_july(year)}
        self._revise(julys)
        dates = sorted([*self._januaries.values(), *julys.values()], key=lambda dated: dated.day)
        for dated in dates:
            is_latest = dated.day == date(spec.last_year, 7, 1)
            dated.is_provisional = is_latest or dated.day.year >= (spec.provisional_from or 9999)
        return dates

    def _roll(self, population: Floats, since: date, end: float) -> tuple[Floats, Change]:
        spec, start = self.spec, elapsed(since)
        registers = self.flows.registers(since.year, start, end, population.sum(axis=(1, 2)))
        cohorts = cohorts_on(population, start)
        if end == 1:  # the two oldest cohorts end the year in the open age, and IGE takes them as one
            cohorts[..., -2] += cohorts[..., -1]
            cohorts[..., -1] = 0.0
        rolled = roll(cohorts, registers, self.tiers, spec.formula, spec.male_share_at_birth)
        before = population.sum(axis=-1)
        period = Change(since, before, rolled, np.zeros_like(before), np.zeros_like(before))
        return ages_on(rolled.end, end), period

    def _base(self) -> Dated:
        year = self.spec.base_year
        day, population, period = date(year, 1, 1), self.stocks.base(), None
        if (census_day := self.stocks.censuses[year]) != day:
            population, period = self._roll(population, census_day, 1.0)
            population = self._redraw(population, year, period)
        return Dated(day, self.stocks.controlled(population, day), "census", period)

    def _redraw(self, population: Floats, year: int, period: Change) -> Floats:
        redrawn = self.stocks.redrawn(population, year)
        period.boundary_change = (redrawn - population).sum(axis=-1)
        return redrawn

    def _next_january(self, year: int, counted_in: Ints) -> None:
        """Add a 1 January. `counted_in` [member] has the year that each member's figure was last a count."""
        last, day = self._januaries[year - 1], date(year, 1, 1)
        rolled, period = self._roll(last.population, last.day, 1.0)
        redrawn = self._redraw(rolled, year, period)
        population = self.stocks.controlled(redrawn, day)
        if self.spec.july == "mean":
            self._year_ends[year - 1] = np.where(
                (redrawn != rolled).any(axis=(1, 2), keepdims=True), rolled, population
            )
        self._januaries[year] = dated = Dated(day, population, "postcensal", period)
        if year not in self.stocks.censuses:
            return
        if (census_day := self.stocks.censuses[year]) == day:
            census, counted = self.stocks.census(year, population)
        else:
            then = last.population + elapsed(census_day) * (rolled - last.population)
            census, counted = self.stocks.census(year, then)
            census = self.stocks.redrawn(self._roll(census, census_day, 1.0)[0], year)
        dated.population = self.stocks.controlled(np.where(counted[:, None, None], census, population), day)
        dated.basis, error = "census", dated.population - population
        period.census_adjustment = error.sum(axis=-1)
        if self.spec.intercensal:
            self._errors[year] = (error, (year - counted_in) * counted * 1.0)
        counted_in[counted] = year

    def _has_july(self, year: int) -> bool:
        spec = self.spec
        if year < spec.last_year:
            return spec.july != "none"
        return spec.july == "flows" and self.flows.cover_first_half(year)

    def _july(self, year: int) -> Dated:
        """From the postcensal Januaries. Neither a later census nor a boundary change has happened yet."""
        january, day = self._januaries[year], date(year, 7, 1)
        if self.spec.july == "flows":
            population, period = self._roll(january.population, january.day, 0.5)
        else:
            year_long = self._januaries[year + 1].period
            assert year_long is not None
            population = (january.population + self._year_ends[year]) / 2
            halves = {name: values / 2 for name, values in vars(year_long.flows).items()}
            nobody = np.zeros_like(year_long.start)
            period = Change(january.day, year_long.start, Rolled(**halves), nobody, nobody)
        return Dated(day, self.stocks.controlled(population, day), "postcensal", period)

    def _revise(self, julys: dict[int, Dated]) -> None:
        """Spread each census's error back over the dates since the one before."""
        for census_year, (error, interval) in self._errors.items():
            later = error
            for year in range(census_year - 1, census_year - 1 - int(interval.max()), -1):
                january = self._januaries[year]
                change = intercensal_change(january.population, error, census_year - year, interval)
                change = self._change(january, change)
                if (following := self._januaries[year + 1].period) is not None:
                    following.start = january.population.sum(axis=-1)
                    following.census_adjustment = following.census_adjustment - change.sum(axis=-1)
                if (july := julys.get(year)) and july.period:
                    self._change(july, (change + later) / 2 * (interval >= census_year - year)[:, None, None])
                    july.period.start = january.population.sum(axis=-1)
                    july.period.census_adjustment = july.period.census_adjustment - change.sum(axis=-1)
                later = change

    def _change(self, dated: Dated, change: Floats) -> Floats:
        """Revise a date as far as its control allows, and return the change made."""
        if dated.basis == "census" and not change.any():
            return change
        before = dated.population
        dated.population = self.stocks.controlled(np.maximum(before + change, 0.0), dated.day)
        made = dated.population - before
        dated.basis = "intercensal" if dated.basis == "postcensal" else dated.basis
        if dated.period is not None:
            dated.period.census_adjustment = dated.period.census_adjustment + made.sum(axis=-1)
        return made
