"""Turning the change in each cohort between two counts into rates by age, for places of any size.

Residual migration and the small-area methods both estimate their rates this way.
"""

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import Floats, Ints, floats


def over_ages_passed(by_final_age: Floats, years: int) -> Floats:
    """Give each cohort's yearly value to every age that it reached in the last `years`. [..., age]

    Over five years, the cohort now aged 30 adds its value to ages 26 to 30.
    """
    by_age = by_final_age.copy()
    for back in range(1, min(years, by_age.shape[-1])):
        by_age[..., :-back] += by_final_age[..., back:]
    return by_age


def size_classes(log10_size: Floats, classes: int) -> Floats:
    """Weights [..., class] that place a size between the nearest two of 10, 100, 1,000 and so on."""
    powers = np.arange(1, classes + 1)
    return floats(np.maximum(1 - np.abs(np.clip(log10_size, 1, classes)[..., None] - powers), 0))


def shrunk_rates(
    events: Floats,
    exposure: Floats,
    classes: Floats,
    prior: float,
    class_prior: float,
    overall: ArrayLike = 0.0,
) -> Floats:
    """Rates [territory, ...], each blended with that of its size class (`classes` is [territory, class]).

    A territory with `prior` person-years gets half the weight; with nine times as many, 90%. In the same
    way each class is blended with the `overall` rate, which counts for `class_prior` person-years.
    """
    class_events, class_exposure = (np.tensordot(classes.T, values, 1) for values in (events, exposure))
    by_class = (class_events + class_prior * floats(overall)) / (class_exposure + class_prior)
    return floats((events + prior * np.tensordot(classes, by_class, 1)) / (exposure + prior))


def shrunk_in_areas(events: Floats, exposure: Floats, size: Floats, area: Ints, prior: float) -> Floats:
    """Rates [territory, ...] blended with those of places of the same `size` in the same `area`.

    Those are in turn blended with the whole area's.
    """
    classes, rates = size_classes(np.log10(np.maximum(size, 10)), 9), np.zeros_like(events)
    for one in np.unique(area):
        rows = area == one
        overall = events[rows].sum(axis=0) / (exposure[rows].sum(axis=0) + prior)
        rates[rows] = shrunk_rates(events[rows], exposure[rows], classes[rows], prior, prior, overall)
    return rates
