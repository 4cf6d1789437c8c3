"""Ages that people have rounded to a multiple of five: measuring the heaps, and smoothing them away.

The index is Whipple's. The allowances for chance and for real cohorts are popduck's own.
"""

import numpy as np

from popduck.demography.arrays import OLDEST_AGE, Bools, Floats, floats, ratio
from popduck.demography.graduation import graduate
from popduck.demography.smoothing import smooth

GOOD = 105
"""Whipple's index is 100 with no heaps, and ages are thought good up to this."""
SIGMAS = 3
"""The standard deviations of chance by which an index must pass `GOOD`."""

_STARTS = np.array([0, 1, 2, *range(3, OLDEST_AGE, 5), OLDEST_AGE])
"""Age groups with a round age in the middle, such as 28-32, so that most people round within their own."""
_ADULTS = np.flatnonzero((_STARTS >= 23) & (_STARTS <= 78))


def _fives(people: Floats) -> Floats:
    """[..., group, age in it]: the ages 23 to 62, with 25, 30 and so on in the middle of each group."""
    return people[..., 23:63].reshape(*people.shape[:-1], 8, 5)


def whipple(people: Floats) -> Floats:
    """500 times the share of those aged 23 to 62 whose age ends in 0 or 5. [..., age]"""
    return _index(_fives(people))[0]


def _index(fives: Floats) -> tuple[Floats, Floats]:
    """The index, and how far chance might move it."""
    size = fives.sum(axis=(-2, -1))
    return 500 * ratio(fives[..., 2].sum(axis=-1), size, 0.2), SIGMAS * ratio(200, np.sqrt(size), np.inf)


def is_heaped(people: Floats) -> Bools:
    """Whether the index is too high for chance, even without two heaps that may be real cohorts."""
    fives = _fives(people)
    lowest = np.argsort(5 * fives[..., 2] - fives.sum(axis=-1), axis=-1)[..., :-2, None]
    index, chance = _index(np.take_along_axis(fives, lowest, axis=-2))
    return index - chance > GOOD


def is_heaped_like(people: Floats, area_index: Floats) -> Bools:
    """Whether a part of a heaped area is heaped too: its index is not good, or it is too small to tell."""
    index, chance = _index(_fives(people))
    return (index > GOOD) | (index + chance > area_index)


def without_heaps(people: Floats) -> Floats:
    """Smooth single ages with the same total. [..., age]

    People round to tens more than to fives, so adults' groups are first evened out by the United Nations'
    five-point formula, (-1, 4, 10, 4, -1) / 16.
    """
    groups = np.add.reduceat(people, _STARTS, axis=-1)
    around = groups[..., _ADULTS[:, None] + np.arange(-2, 3)]
    even = np.maximum(around @ floats([-1, 4, 10, 4, -1]), 0.0)
    groups[..., _ADULTS] = even * ratio(groups[..., _ADULTS].sum(axis=-1), even.sum(axis=-1))[..., None]
    return graduate(groups, _STARTS, smooth(people, 4.0))
