"""Spreading counts given at any detail of sex and age over single cells."""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, ratio
from popduck.demography.smoothing import smooth

BOTH = -1
"""Stands for a count of both sexes."""

_ROUNDS, _SMOOTHING = 3, 2.0


@dataclass(frozen=True)
class Counts:
    """Counts that each cover a run of cells of one row, from `first` to `last`. Every field is [count].

    The run's first and last cells may be covered only in part, by `first_part` and `last_part`: events at
    one age happen to two cohorts, each of which spends only some of the year at that age.
    """

    row: Ints
    sex: Ints
    first: Ints
    last: Ints
    first_part: Floats
    last_part: Floats
    value: Floats

    def rows(self, count: int) -> Bools:
        """Which of `count` rows have any."""
        return np.bincount(self.row, minlength=count) > 0


def spread(counts: Counts, like: Floats) -> Floats:
    """`counts` over the cells of `like` [row, sex, age], in proportion to it times a smooth curve.

    Every count keeps its value, and cells that none covers are 0.
    """
    width = counts.last - counts.first + 1
    cells = np.where(counts.sex == BOTH, 2, 1) * width
    count = np.repeat(np.arange(len(cells)), cells)
    extra_sex, offset = np.divmod(np.arange(len(count)) - (np.cumsum(cells) - cells)[count], width[count])
    sex = np.maximum(counts.sex, 0)[count] + extra_sex
    cell = np.ravel_multi_index((counts.row[count], sex, counts.first[count] + offset), like.shape)
    part = np.where(offset == 0, counts.first_part[count], 1.0)
    part *= np.where(offset == width[count] - 1, counts.last_part[count], 1.0)

    def in_proportion(weights: Floats) -> Floats:
        weight = part * weights.ravel()[cell]
        values = weight * ratio(counts.value, np.bincount(count, weight, len(cells)))[count]
        return np.bincount(cell, values, like.size).reshape(like.shape).astype(np.float64)

    like = like + 1e-12 * like.mean(axis=(1, 2), keepdims=True) + 1e-30
    result = in_proportion(like)
    if width.max(initial=0) > 2:
        around = smooth(like, _SMOOTHING)
        for _ in range(_ROUNDS):
            result = in_proportion(like * (smooth(result, _SMOOTHING) / around + 1e-30))
    return result
