"""What is known at the base year, cleaned of unknown cells and breaks."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio, shares
from popduck.demography.cohort_change import size_classes
from popduck.demography.reversion import Pace

WINDOW = 10
"""Years of history behind a trend: the usual base period."""


@dataclass(frozen=True, eq=False)
class History:
    """The past of every territory of a level. Build it with `observed`, which fills and restates.

    `totals`, `known` and `breaks` are [territory, year]; `ages` is [territory, age year, sex, age].
    """

    years: Ints
    totals: Floats
    known: Bools
    breaks: Bools
    area: Ints
    age_years: Ints
    ages: Floats
    area_km2: Floats | None
    survival: Floats | None
    fertility: Floats | None

    @property
    def base_year(self) -> int:
        return int(self.years[-1])

    @property
    def base(self) -> Floats:
        """Population [territory] in the base year."""
        return self.totals[:, -1]

    @property
    def has_ages(self) -> bool:
        """Whether the base year has sex and age."""
        return bool(self.age_years.size and self.age_years[-1] == self.base_year)

    @cached_property
    def members(self) -> dict[int, Ints]:
        """The territories of each area that has any, in ascending order."""
        return {int(area): np.flatnonzero(self.area == area) for area in np.unique(self.area)}

    def by_area(self, values: Floats) -> Floats:
        """`values` [territory, ...] summed to [area, ...]."""
        sums = np.zeros((self.area.max() + 1, *values.shape[1:]))
        for area, rows in self.members.items():
            sums[area] = values[rows].sum(axis=0)
        return sums

    def pace(self) -> Pace:
        """Growth in each of the last `WINDOW` years."""
        gaps = np.append(np.diff(self.years), 1)
        people = np.pad(self.totals[:, 1:] + self.totals[:, :-1], ((0, 0), (0, 1))) / 2
        people[:, :-1] *= np.logical_or.accumulate(self.known, axis=1)[:, :-1] & ~self.breaks[:, 1:]
        rates = ratio(np.diff(self.totals, append=0), people * gaps)
        # A year before the history falls in the last interval, -1, which has no people.
        at = np.searchsorted(self.years, np.arange(-WINDOW, 0) + self.base_year, side="right") - 1
        return Pace(rates[:, at], people[:, at], np.broadcast_to(1 / gaps[at], people[:, at].shape))

    def until(self, year: int) -> "History":
        """The history as it stood in an earlier observed year."""
        years, age_years = (self.years <= year).sum(), (self.age_years <= year).sum()
        return replace(
            self,
            years=self.years[:years],
            totals=self.totals[:, :years],
            known=self.known[:, :years],
            breaks=self.breaks[:, :years],
            age_years=self.age_years[:age_years],
            ages=self.ages[:, :age_years],
        )

    def select(self, rows: Ints) -> "History":
        """The history of some territories. Areas keep their numbers."""
        return replace(
            self,
            totals=self.totals[rows],
            known=self.known[rows],
            breaks=self.breaks[rows],
            area=self.area[rows],
            ages=self.ages[rows],
            area_km2=None if self.area_km2 is None else self.area_km2[rows],
        )

    def sample(self, most: int) -> "History":
        """Whole areas that hold about `most` territories, evenly spread from least to most populous."""
        rows = sampled(self.area, self.base, most)
        return self if len(rows) == len(self.area) else self.select(rows)


def sampled(area: Ints, population: Floats, most: int) -> Ints:
    """The territories of `History.sample`, given their `area` and base `population`."""
    stride, areas = max(round(len(area) / most), 1), np.unique(area)
    ranked = areas[np.argsort(np.bincount(area, population)[areas], kind="stable")]
    return np.flatnonzero(np.isin(area, ranked[min(stride, len(ranked)) // 2 :: stride]))


def observed(
    years: ArrayLike,
    totals: ArrayLike,
    area: ArrayLike,
    *,
    age_years: ArrayLike = (),
    ages: ArrayLike | None = None,
    breaks: ArrayLike | None = None,
    area_km2: ArrayLike | None = None,
    survival: ArrayLike | None = None,
    fertility: ArrayLike | None = None,
) -> History:
    """A `History` from observations up to the base year, the last of `years`.

    - `totals` [territory, year], on base-year boundaries. NaN is unknown; the base year must be known.
    - `area` [territory] numbers each control area or parent from 0. Its territories make it up in full.
    - `ages` [territory, age year, sex, age], for `age_years`, some of `years`. They are scaled to `totals`.
      A territory with NaN takes the age structure of its area.
    - `breaks` [territory, year] is true where the change since the previous observed year is not growth.
      Earlier years are restated as if the territory had grown at its usual pace instead.
    - `area_km2` [territory], NaN where unknown.
    - `survival` [area, sex, age] is the share of a cohort that lives to reach each age on the next
      1 January (age 0: of the year's births), and `fertility` [area, age] is births per woman.
    """
    dates, age_dates = np.asarray(years, dtype=np.int64), np.asarray(age_years, dtype=np.int64)
    counts, areas = floats(totals), np.asarray(area, dtype=np.int64)
    pyramids = np.zeros((len(areas), 0, 2, 1)) if ages is None else floats(ages)
    _check(dates, counts, areas, age_dates, pyramids)
    broken = np.zeros(counts.shape, dtype=bool) if breaks is None else np.asarray(breaks, dtype=bool)
    history = History(
        years=dates,
        totals=counts,
        known=~np.isnan(counts),
        breaks=broken,
        area=areas,
        age_years=age_dates,
        ages=pyramids,
        area_km2=None if area_km2 is None else floats(area_km2),
        survival=None if survival is None else floats(survival),
        fertility=None if fertility is None else floats(fertility),
    )
    history = replace(history, totals=_filled(history))
    history = replace(history, totals=_without_breaks(history))
    return replace(history, ages=_scaled_ages(history))


def log_size(population: Floats) -> Floats:
    """The logarithm of population, kept finite where nobody lives."""
    return np.log1p(population)


def size_weights(size: Floats) -> Floats:
    """Weights [..., knot] that interpolate a `log_size` between populations of 10, 100 and so on."""
    return size_classes(size / np.log(10), 7)


def _check(years: Ints, totals: Floats, area: Ints, age_years: Ints, ages: Floats) -> None:
    if not years.size or (np.diff(years) <= 0).any() or (np.diff(age_years) <= 0).any():
        raise ValueError("Years must be given in ascending order, each once")
    if not area.size or totals.shape != (len(area), len(years)):
        raise ValueError(f"totals is {totals.shape}, for {len(area)} territories and {len(years)} years")
    if ages.shape[:-1] != (len(area), len(age_years), 2) or not np.isin(age_years, years).all():
        raise ValueError(f"ages is {ages.shape}, for {len(area)} territories and the years {age_years}")
    if np.isnan(totals[:, -1]).any() or (totals < 0).any() or (ages < 0).any():
        raise ValueError("Population may not be negative, or unknown in the base year")


def _filled(history: History) -> Floats:
    """Totals with gaps interpolated, and years before the first carried back with the rest of the area."""
    totals, years = history.totals.copy(), history.years
    previous = np.maximum.accumulate(np.where(history.known, np.arange(len(years)), -1), axis=1)
    for at in range(len(years) - 2, -1, -1):
        known, later, last = history.known[:, at], totals[:, at + 1], previous[:, at]
        sums = history.by_area(np.where(known[:, None], totals[:, at : at + 2], 0.0))
        carried_back = later * ratio(sums[:, 0], sums[:, 1], 1.0)[history.area]
        earlier = totals[np.arange(len(last)), last]
        between = later + (earlier - later) * ratio(years[at + 1] - years[at], years[at + 1] - years[last])
        totals[:, at] = np.select([known, last >= 0], [totals[:, at], between], carried_back)
    return totals


def _without_breaks(history: History) -> Floats:
    """Totals chained back from the base year, each break replaced by the mean growth before it."""
    totals, broken, gaps = history.totals, history.breaks[:, 1:], np.diff(history.years)
    growth = np.diff(log_size(totals), axis=1)
    usual = ratio(np.cumsum(growth * ~broken, axis=1), np.cumsum(gaps * ~broken, axis=1)) * gaps
    jumps = np.where(broken, ratio(totals[:, 1:], totals[:, :-1] * np.exp(usual), 1.0), 1.0)
    restated = totals.copy()
    restated[:, :-1] *= np.cumprod(jumps[:, ::-1], axis=1)[:, ::-1]
    return restated


def _scaled_ages(history: History) -> Floats:
    scaled = np.nan_to_num(history.ages)
    for at, year in enumerate(np.searchsorted(history.years, history.age_years)):
        pyramids = scaled[:, at]
        blank = np.isnan(history.ages[:, at]).any(axis=(1, 2)) | (pyramids.sum(axis=(1, 2)) == 0)
        pyramids[blank] = 0
        # The whole level stands in where an entire area is blank.
        around = history.by_area(pyramids) + 1e-9 * shares(pyramids.sum(axis=0), (0, 1))
        pyramids[blank] = around[history.area[blank]]
        scaled[:, at] = shares(pyramids, (1, 2)) * history.totals[:, year, None, None]
    return scaled
