"""What sets a territory apart from the rest of its area, as seen from the last year of a history.

Each table is [territory, trait], scaled so that a marked difference is about 1, and measured from the
population-weighted mean of the area: what a trait gives to some territories it takes from the others.
"""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Floats, ratio
from popduck.demography.reversion import FASTEST
from popduck.demography.smallarea.history import History, log_size
from popduck.demography.smallarea.trends import recency, relative_growth, weighted_mean

SIZES = (200, 2_000, 20_000)
AGE_BANDS = (10, 20, 30, 45, 60, 75)
"""Where each band starts. The children below the first are the remainder."""

PLACE = (*(f"size_over_{size}" for size in SIZES), "density")
TREND = ("lasting_growth", "lasting_growth_by_size", "recent_growth")
JOLT = ("last_growth", "last_growth_by_size")
AGES = tuple(f"share_aged_from_{age}" for age in AGE_BANDS)


@dataclass(frozen=True, eq=False)
class Traits:
    """`general` has the columns `PLACE`, `TREND` and `JOLT`. `ages` has `AGES`, if the year has ages."""

    general: Floats
    ages: Floats | None


def traits(history: History) -> Traits:
    """The traits of every territory."""
    size = log_size(history.base)
    growth, years = relative_growth(history)
    growth = np.clip(growth, -FASTEST, FASTEST) / 0.02
    lasting, recent, last = (weighted_mean(growth, years * recency(history, half)) for half in (8, 2, 0.3))
    # Growth is mostly chance in a village and mostly trend in a town.
    town = _larger_than(size, 700)
    place = [*(_larger_than(size, people) for people in SIZES), _density(history)]
    general = np.column_stack([*place, lasting, lasting * town, recent, last, last * town])
    return Traits(_centred(history, general), _age_structure(history) if history.has_ages else None)


def _larger_than(size: Floats, people: int) -> Floats:
    """A smooth step from -1 to 1 around a population of `people`."""
    step: Floats = np.tanh((size - np.log(people)) / 2)
    return step


def _density(history: History) -> Floats:
    if history.area_km2 is None or not (known := history.area_km2 > 0).any():
        return np.zeros_like(history.base)
    land = np.where(known, history.area_km2, np.median(history.area_km2[known]))
    density: Floats = (log_size(history.base) - np.log(land)) / 2
    return density


def _age_structure(history: History) -> Floats:
    people = history.base[:, None]
    bands = np.add.reduceat(history.ages[:, -1].sum(axis=1), AGE_BANDS, axis=1)
    # The structure of a handful of people says little.
    return _centred(history, ratio(bands, people)) / 0.05 * people / (people + 20)


def _centred(history: History, table: Floats) -> Floats:
    means = ratio(history.by_area(table * history.base[:, None]), history.by_area(history.base)[:, None])
    return table - means[history.area]
