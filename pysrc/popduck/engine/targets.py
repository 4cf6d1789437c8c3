"""Headline targets, such as a total fertility of 1.7 by 2040, and the year that a run has reached."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popduck.demography.arrays import Bools, Floats, Ints
from popduck.demography.migration import likely_movers
from popduck.demography.trends import path_through


def always(value: float) -> Any:
    """A dataclass field for an assumption that has the same value in every year."""
    return field(default_factory=lambda: np.array([value]))


@dataclass(frozen=True, eq=False)
class Curves:
    """A curve [group, year] for each group of a target, over `years` that cover the run and the target."""

    years: Floats
    curves: Floats

    def progress(self, group: int, years: Floats) -> Floats:
        """How far the curve has risen by `years`. Where it does not rise, time alone counts."""
        risen = np.maximum.accumulate(self.curves[group]) + 1e-6 * (self.years - self.years[0])
        return np.asarray(np.interp(years, self.years, risen))


@dataclass(frozen=True, eq=False)
class Target:
    """Values that groups of cells must reach. A group's cells meet it together and keep their differences.

    `group` [territory, subgroup, sex] is each cell's row in `values`, or -1 if it has no target. `values`
    [group, point] are for `years` [point], and NaN where a group has none. `rounded` eases the path's
    corners. Between two points, the path has the shape of any curves that it runs `along`. A point that
    `is_single` [group, point] is for its own year alone.
    """

    group: Ints
    years: Floats
    values: Floats
    rounded: bool = False
    along: Curves | None = None
    is_single: Bools | bool = False

    def by_group(self, cells: Floats) -> Floats:
        """[territory, subgroup, sex, ...] summed to [group, ...]."""
        sums = np.zeros((len(self.values) + 1, *cells.shape[3:]))
        np.add.at(sums, self.group, cells)
        return sums[:-1]

    def by_cell(self, groups: Floats, otherwise: float) -> Floats:
        """[group, ...] handed back to [territory, subgroup, sex, ...]; `otherwise` if it has no target."""
        return np.concatenate([groups, np.full_like(groups[:1], otherwise)])[self.group]

    def paths(self, start: Floats, years: Floats) -> Floats:
        """[year, group], and NaN in a year with no target.

        A group with no target for the first year sets out from `start` [group].
        """
        paths, is_single = (
            np.full((len(years), len(start)), np.nan),
            self.is_single | np.zeros_like(self.values, dtype=bool),
        )
        for group, (today, row) in enumerate(zip(start, self.values, strict=True)):
            if (lasts := ~np.isnan(row) & ~is_single[group]).any():
                when, values, wanted = self.years[lasts], row[lasts], years
                if when[0] > years[0]:
                    when, values = np.append(years[0] - (self.along is None), when), np.append(today, values)
                if self.along:
                    when, wanted = self.along.progress(group, when), self.along.progress(group, years)
                paths[:, group] = path_through(when, values, wanted, self.rounded)
            for year, value in zip(self.years[is_single[group]], row[is_single[group]], strict=True):
                paths[years == year, group] = value
        return paths


@dataclass
class Year:
    """Where a run has got to: `lead` years after the first of `years`. It has all that a run remembers."""

    years: Floats
    lead: int = 0
    base: Floats | None = None
    paths: dict[Target, Floats] = field(default_factory=dict)
    exposures: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    _movers: tuple[Floats, Floats] | None = None

    def of(self, assumption: NDArray[Any]) -> Any:
        """This year's part of an assumption [year, ...]."""
        return assumption[min(self.lead, len(assumption) - 1)]

    def first(self, size: Floats) -> Floats:
        """The territories' `size` as it was in the run's first year."""
        self.base = size if self.base is None else self.base
        return self.base

    def movers(self, population: Floats) -> Floats:
        """The `likely_movers`, which are slow to work out and wanted twice in a year."""
        if self._movers is None or self._movers[0] is not population:
            self._movers = population, likely_movers(population)
        return self._movers[1]

    def wanted(self, target: Target, current: Floats) -> Floats:
        """This year's target [group]. The path starts from the `current` values of the run's first year."""
        if target not in self.paths:
            self.paths[target] = target.paths(current, self.years)
        return np.where(np.isnan(wanted := self.paths[target][self.lead]), current, wanted)
