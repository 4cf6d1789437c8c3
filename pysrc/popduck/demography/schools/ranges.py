"""The range of a school's total roll, sized by the errors of forecasts from the study's own earlier years."""

import numpy as np
import scipy

from popduck.demography.arrays import Floats, Ints, floats
from popduck.demography.schools.progression import Progression
from popduck.demography.uncertainty import MULTIPLES

TESTED_YEARS, _ORIGINS = 5, 7
_LARGE, _CHANCE, _GROWTH = 0.04, 0.95, 0.55
"""A year ahead, about four in five rolls of n pupils miss by under √(`_LARGE`² + `_CHANCE`² / n).

The error grows with the years ahead to the power `_GROWTH`. The figures are from New Hampshire.
"""
_FEW = 20
"""The errors at which the study's own have half the weight."""


def usual_widths(pupils: Floats) -> Floats:
    """Half the 80% range of log(1 + `pupils`) [year from the last roll's on, school]."""
    leads = np.arange(len(pupils))[:, None]
    return floats(leads**_GROWTH * np.sqrt(_LARGE**2 + _CHANCE**2 / (np.maximum(pupils, pupils[0]) + 1)))


def own_factors(rolls: Floats, children: Floats, place: Ints, group: Ints) -> Floats:
    """[year ahead, from 0 to `TESTED_YEARS`]: how much wider than usual the ranges must be to hold 80%."""
    errors: list[list[Floats]] = [[] for _ in range(TESTED_YEARS)]
    for known in range(max(min(2, len(rolls) - 1), len(rolls) - _ORIGINS, 1), len(rolls)):
        years = slice(known - 1, known + TESTED_YEARS)
        model = Progression.fitted(rolls[:known], children[:known], place, group)
        pupils = model.forecast(children[years], np.zeros_like(children[years])).sum(axis=-1)
        true, widths = rolls[years].sum(axis=-1), usual_widths(pupils)
        for lead in range(1, len(true)):
            missed = np.abs(np.log1p(pupils[lead]) - np.log1p(true[lead])) / widths[lead]
            errors[lead - 1].append(missed[(true[0] > 0) & (true[lead] > 0)])
    factors = [1.0]
    for parts in errors:
        own = np.concatenate([[], *parts])
        weight = len(own) / (len(own) + _FEW)
        factors.append(weight * np.quantile(own if len(own) else 0.0, 0.8) + (1 - weight) * factors[-1])
    return floats(factors)


def widths(pupils: Floats, factors: Floats, of_children: Floats) -> Floats:
    """The study's widths for these `pupils`.

    The trials knew the children, so any growth in the widths `of_children` after the tested years is added.
    """
    own = usual_widths(pupils) * factors.take(range(len(pupils)), mode="clip")[:, None]
    later = of_children**2 - of_children[: TESTED_YEARS + 1].max(axis=0) ** 2
    return floats(np.maximum.accumulate(np.sqrt(own**2 + np.maximum(later, 0.0))))


def limits(pupils: Floats, width: Floats) -> tuple[Floats, Floats]:
    """The lower and upper ends of the 80% range."""
    return np.maximum(pupils + (pupils + 1) * np.expm1(-width), 0.0), pupils + (pupils + 1) * np.expm1(width)


def chance_over(capacity: Floats, pupils: Floats, width: Floats) -> Floats:
    """The chance of more pupils than the `capacity`. As in other ranges, errors follow Student's t."""
    gap = np.log1p(capacity) - np.log1p(pupils)
    drawn = scipy.special.stdtr(5, -gap * MULTIPLES[0] / np.maximum(width, 1e-12))
    return floats(np.where((width > 0) | np.isnan(capacity), drawn, pupils > capacity + 1e-6))
