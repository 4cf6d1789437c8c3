"""The error model: how far off a projection is likely to be, before the study's own past errors are known.

An error is the logarithm of projected over true. It has two independent parts: that of the whole area, and
the territory's own within it. Each grows with the years ahead, and is larger where growth has been fast or
unsteady and where people are few. `python -m benchmarks.priors` fits the coefficients.

A width is half of a range, in the same logarithm. The widths give the ranges, the trajectories' totals, and
the migration of the scenarios `low` and `high`.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from popduck.demography.arrays import Floats, Ints, floats, ratio
from popduck.demography.reversion import FASTEST, Pace

TESTED_YEARS = 20
COVERAGES = (0.8, 0.95)
MULTIPLES = np.array([1.476, 2.571])
"""The multiples of a scale that cover them: those of Student's t with five degrees of freedom."""
DEVIATION = float(MULTIPLES[0] / 1.282)
"""The standard deviation of the normal error that has the same 80% range as a scale of 1."""

FERTILITY_KEPT, MIGRATION_KEPT = 0.966, 0.9
"""The share of an error in each rate that is left a year later.

The middle 80% of the UN's low-fertility countries changed by ±0.3 children in ten years,
and by little more in 25.
"""
MORTALITY_SWING = 0.032
"""The yearly deviation of log death rates, which never wears off.

In the same countries, the gain in life expectancy over ten years varied by ±1.3 years.
"""
YEARS_PER_LOG_RATE = 10
"""Death rates that are 10% lower at every age add about a year of life: a death put off gains ten years."""
LOCAL_SHARE = 0.1
"""The share of the variance of a territory's fertility and mortality that it does not share with its area."""


def errors_at(draws: Floats, widths: Floats) -> Floats:
    """`draws` of Student's t turned into errors whose ranges have these `widths` [..., coverage]."""
    inner, outer = MULTIPLES
    within = np.clip(draws, -inner, inner)
    beyond = (draws - within) / (outer - inner)
    return floats(within / inner * widths[..., 0] + beyond * (widths[..., 1] - widths[..., 0]))


def blended_swing(logs: list[Floats], usual: float, has_trend: bool) -> float:
    """The yearly deviation that the five-year changes of these yearly series show, blended with the `usual`.

    Thirty years of them get half the weight.
    """
    changes = [series[5:] - series[:-5] for series in logs if len(series) > 5]
    squares = [np.mean((each - has_trend * each.mean()) ** 2) / 5 for each in changes]
    years = max(map(len, changes), default=0)
    return float(np.sqrt((years * np.mean(squares or 0.0) + 30 * usual**2) / (years + 30)))


@dataclass(frozen=True)
class Prior:
    """The expected size of a total's error, before any back-test.

    Each year ahead adds a scale of √(`least`² + (`swings` σ)² + (`growth` g)² + `chance`² / n^0.6), for n
    people whose yearly growth had mean g and deviation σ. With y past measures of growth, `least`² is
    multiplied by 1 + `ignorance` / (1 + y²). With no ages to foresee births and deaths, the scale is
    `ageless` times as large.
    """

    least: float
    swings: float
    growth: float
    chance: float
    ignorance: float
    ageless: float

    def yearly(self, pace: Pace, size: Floats, has_ages: bool) -> Floats:
        """The scale of the error after one year [place]."""
        mean, variance, _ = replace(pace, rates=np.clip(pace.rates, -FASTEST, FASTEST)).moments(0.0)
        known = (pace.measures * (pace.people > 0)).sum(axis=1)
        yearly = self.least**2 * (1 + self.ignorance / (1 + known**2)) + self.chance**2 / (size + 1) ** 0.6
        yearly += self.swings**2 * variance + (self.growth * mean) ** 2
        return floats(np.sqrt(yearly) * (1.0 if has_ages else self.ageless))


@dataclass(frozen=True)
class AgePrior:
    """The expected size of an age group's error, before any back-test.

    It is a multiple of the total's, `with_total`, and a `drift` of its own. Both are given for the young, the
    working ages and the old. Those born after the base add the error in `births`, and a small count adds
    `chance`. An exact control leaves the share `controlled` of the drift and the births. Both stop growing
    after `TESTED_YEARS`, because by then a lasting error has reached the other ages, and so the total.
    """

    with_total: tuple[float, ...]
    drift: tuple[float, ...]
    births: float
    chance: float
    controlled: float

    def scales(self, total: Floats, counts: Floats, first: int, last: int, is_exact: bool) -> Floats:
        """From the `total`'s scales and the `counts` of the ages `first` to `last`: [place, future year]."""
        leads, stage = np.arange(1, counts.shape[1] + 1), np.searchsorted([25, 65], (first + last) / 2)
        leads = np.minimum(leads, TESTED_YEARS)
        born_after = np.maximum(leads[:, None] - np.arange(first, last + 1), 0)
        own = np.hypot(self.drift[stage] * leads**0.75, self.births * (born_after**0.5).mean(axis=1))
        own = own * (self.controlled if is_exact else 1.0)
        renewed = np.sqrt(np.minimum(leads / 10, 1)) + (born_after > 0).mean(axis=1)
        return floats(
            np.sqrt((self.with_total[stage] * total) ** 2 + own**2 + self.chance**2 * renewed / (counts + 1))
        )

    @property
    def fertility_swing(self) -> float:
        """The yearly deviation of log fertility that gives the error in `births`."""
        return DEVIATION * self.births

    @property
    def children_swing(self) -> float:
        """The deviation of children's yearly rate of net migration that gives their `drift` in ten years."""
        summed = np.sqrt(scipy.linalg.toeplitz(MIGRATION_KEPT ** np.arange(10)).sum())
        return float(DEVIATION * self.drift[0] * 10**0.75 / summed)

    @property
    def chance_of_moves(self) -> float:
        """A cohort of n people gains or loses this times √n in a year, which gives `chance` in ten years."""
        return float(DEVIATION * self.chance / np.sqrt(10))


AREA = Prior(0.0013, 0.44, 0.048, 0.057, 5.0, 2.1)
LOCAL = Prior(0.0012, 0.42, 0.21, 0.057, 10.0, 1.4)
AREA_MARGIN = 1.2
"""Ranges for an area are this much wider than its fit, because all its territories miss together.

In back-tests, the wider ranges held nearer 80% and scored as well.
"""
AGES = AgePrior((0.99, 0.99, 0.78), (0.0095, 0.0018, 0.0028), 0.042, 0.91, 0.31)


@dataclass(frozen=True)
class Places:
    """Territories, or sums of them, as their ranges depend on them.

    `around` is the growth of their areas, and `lead` their own growth beyond that. `size` is their
    population, and `share` the part of those areas that they hold.
    """

    around: Pace
    lead: Pace
    size: Floats
    share: Floats
    has_ages: bool

    @classmethod
    def of(
        cls,
        pace: Pace,
        size: Floats,
        area: Ints,
        has_ages: bool,
        members: "scipy.sparse.csr_array | None" = None,
    ) -> "Places":
        """The territories themselves, or the sums `members` [sum, territory]."""
        members = (
            scipy.sparse.csr_array((np.ones(len(size)), np.diag_indices(len(size))))
            if members is None
            else members
        )
        areas, in_area = pace.of_groups(area), scipy.sparse.csr_array((size, (np.arange(len(size)), area)))
        held, people = members @ in_area, members @ size
        share = ratio(held.power(2) @ ratio(1.0, np.bincount(area, size)), people, 0.0)
        around = Pace(areas.rates[area], (areas.people[area] > 0) * size[:, None], areas.measures[area])
        lead = replace(pace, rates=pace.rates - around.rates, people=pace.people * (around.people > 0))
        return cls(around.summed(members), lead.summed(members), people, np.round(share, 12), has_ages)

    def area_scales(self, years: int, prior: Prior = AREA) -> Floats:
        """[place, future year]: the error that each shares with its area."""
        yearly = prior.yearly(self.around, ratio(self.size, self.share, 1e6), self.has_ages)
        return np.outer(yearly, np.arange(1, years + 1))

    def area_widths(self, years: int) -> Floats:
        """[place, future year, coverage]: the widths of that error."""
        return floats(AREA_MARGIN * self.area_scales(years)[..., None] * MULTIPLES)

    def local_scales(self, years: int, prior: Prior = LOCAL) -> Floats:
        """[place, future year]: its own error. That of a whole area is 0.

        Past `TESTED_YEARS` it grows only as a random walk does.
        """
        leads = np.arange(1, years + 1)
        return np.outer(
            prior.yearly(self.lead, self.size, self.has_ages) * np.sqrt(1 - self.share),
            np.sqrt(leads**2 - np.maximum(leads - TESTED_YEARS, 0) ** 2),
        )
