"""Array types and conventions shared by the demographic kernels.

Age is always the last axis: single years from 0, the last one open. Any sex axis comes just before it.
"""

from collections.abc import Iterable

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

MALE, FEMALE = 0, 1
SEXES = ("male", "female")
OLDEST_AGE = 100
"""The open age of observed history, and the highest that a projection may use."""
MALE_SHARE = 105 / 205
"""The share of boys among births, where nothing better is known."""


def floats(values: ArrayLike) -> Floats:
    """`values` as an array of doubles."""
    return np.asarray(values, dtype=np.float64)


def ratio(numerator: ArrayLike, denominator: ArrayLike, otherwise: ArrayLike = 0.0) -> Floats:
    """`numerator / denominator`, and `otherwise` where the denominator is not positive."""
    below = floats(denominator)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(below > 1e-200, floats(numerator) / below, otherwise)


def total(parts: Iterable[Floats], otherwise: Floats) -> Floats:
    """The sum of `parts`, or `otherwise` if there are none.

    If there is only one part, that array itself is returned, so do not change the result in place.
    """
    parts = iter(parts)
    return sum(parts, next(parts, otherwise))


def shares(values: Floats, axis: int | tuple[int, ...] = -1) -> Floats:
    """`values` scaled to add up to 1 along `axis`; equal shares where they are all 0."""
    whole = values.sum(axis=axis, keepdims=True)
    return ratio(values, whole, whole.size / max(values.size, 1))


def membership(group: Ints) -> "scipy.sparse.csr_array":
    """A matrix [group, item], with 1 where the item is in the group. Multiplying by it sums each group."""
    return scipy.sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
