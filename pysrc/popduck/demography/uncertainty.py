"""How far off a projection is likely to be, before the study's own past errors are known.

An error is the logarithm of projected over true. It has two independent parts: that of the whole area, and
the territory's own within it. Each grows with the years ahead, and is larger where growth has been fast or
unsteady and where people are few. `python -m benchmarks.priors` fits the coefficients.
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


@dataclass(frozen=True)
class Prior:
    """The expected size of a total's error, before any back-test.

    The scale after h years is h √(`least`² + (`swings` σ)² + (`growth` g)² + `chance`² / n^0.6), for n people
    whose yearly growth had mean g and deviation σ. With y past measures of growth, `least`² is multiplied by
    1 + `ignorance` / (1 + y²). With no ages to foresee births and deaths, the scale is `ageless` times as
    large. Past `TESTED_YEARS` it grows only as a random walk does.
    """

    least: float
    swings: float
    growth: float
    chance: float
    ignorance: float
    ageless: float

    def scales(self, pace: Pace, size: Floats, has_ages: bool, years: int) -> Floats:
        """The scale of the error [place, future year]."""
        mean, variance, _ = replace(pace, rates=np.clip(pace.rates, -FASTEST, FASTEST)).moments(0.0)
        known, leads = (pace.measures * (pace.people > 0)).sum(axis=1), np.arange(1, years + 1)
        yearly = self.least**2 * (1 + self.ignorance / (1 + known**2)) + self.chance**2 / (size + 1) ** 0.6
        yearly += self.swings**2 * variance + (self.growth * mean) ** 2
        return np.outer(
            np.sqrt(yearly) * (1.0 if has_ages else self.ageless),
            np.sqrt(leads**2 - np.maximum(leads - TESTED_YEARS, 0) ** 2),
        )


@dataclass(frozen=True)
class AgePrior:
    """The expected size of an age group's error, before any back-test.

    It is a multiple of the total's, `with_total`, and a `drift` of its own. Both are given for the young, the
    working ages and the old. Those born after the base add the error in `births`, and a small count adds
    `chance`. An exact control leaves the share `controlled` of the drift and the births.
    """

    with_total: tuple[float, ...]
    drift: tuple[float, ...]
    births: float
    chance: float
    controlled: float

    def scales(self, total: Floats, counts: Floats, first: int, last: int, is_exact: bool) -> Floats:
        """From the `total`'s scales and the `counts` of the ages `first` to `last`: [place, future year]."""
        leads, stage = np.arange(1, counts.shape[1] + 1), np.searchsorted([25, 65], (first + last) / 2)
        born_after = np.maximum(leads[:, None] - np.arange(first, last + 1), 0)
        own = np.hypot(self.drift[stage] * leads**0.75, self.births * (born_after**0.5).mean(axis=1))
        own = own * (self.controlled if is_exact else 1.0)
        renewed = np.sqrt(np.minimum(leads / 10, 1)) + (born_after > 0).mean(axis=1)
        return floats(
            np.sqrt((self.with_total[stage] * total) ** 2 + own**2 + self.chance**2 * renewed / (counts + 1))
        )


AREA = Prior(0.0016, 0.39, 0.11, 0.052, 3.2, 1.8)
LOCAL = Prior(0.0014, 0.44, 0.2, 0.05, 2.7, 1.4)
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
        return prior.scales(self.around, ratio(self.size, self.share, 1e6), self.has_ages, years)

    def local_scales(self, years: int, prior: Prior = LOCAL) -> Floats:
        """[place, future year]: its own error. That of a whole area is 0."""
        return floats(
            prior.scales(self.lead, self.size, self.has_ages, years) * np.sqrt(1 - self.share)[:, None]
        )


def migration_swing(pace: Pace, size: Floats, years: int, has_ages: bool) -> Floats:
    """Net migrants per person [place, future year] that take the `high` scenario to the top of the 80% range.

    With ages, that scenario's fertility and mortality go part of the way: about 2 people per thousand a year
    once they are phased in. Migrants' children do too, by about 0.8% for each year since the base.
    """
    leads = np.arange(1, years + 1)
    width = MULTIPLES[0] * AREA_MARGIN * AREA.scales(pace, size, has_ages, years)
    if has_ages:
        vital = np.cumsum(0.002 * np.minimum(leads / 15, 1))
        width = np.maximum(width - vital, width / 3) / (1 + 0.008 * leads)
    return floats(np.maximum(np.diff(width, prepend=0), 0))
