"""Smoothers along the age axis."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import Floats, floats, shares


def gaussian_weights(ages: int, spread: ArrayLike) -> Floats:
    """[age, other age]: weights that add up to 1 for each age, with standard deviation `spread` years."""
    distance = np.subtract.outer(np.arange(ages), np.arange(ages)) / floats(spread)[..., None]
    return shares(np.where(np.abs(distance) < 6, np.exp(-(distance**2) / 2), 0.0))


@cache
def _even_weights(ages: int, spread: float) -> Floats:
    return np.ascontiguousarray(gaussian_weights(ages, spread).T)


def smooth(values: Floats, spread: float) -> Floats:
    """A Gaussian moving mean. [..., age]"""
    ages = values.shape[-1]
    return (values.reshape(-1, ages) @ _even_weights(ages, spread)).reshape(values.shape)


def moving_average(values: Floats, times: int = 1) -> Floats:
    """A centred five-age moving average, narrowed at both ends, applied `times` over. [..., age]"""
    age = np.arange(values.shape[-1])
    reach = np.minimum(2, np.minimum(age, age[::-1]))
    weights = shares(floats(np.abs(np.subtract.outer(age, age)) <= reach[:, None]))
    return floats(values @ np.linalg.matrix_power(weights, times).T)
