"""Splitting age groups into single ages."""

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.ages import close_at, group_of_age
from popduck.demography.arrays import OLDEST_AGE, Floats, Ints, floats, ratio
from popduck.demography.smoothing import gaussian_weights

AGEING_RATE = 0.1
"""Assumed yearly rise of the log death rate in old age, where the data give none."""

_ROUNDS = 16


def graduate(counts: ArrayLike, starts: ArrayLike, shape: Floats | None = None) -> Floats:
    """Single ages 0 to 100+ that are smooth, never negative, and keep every group's total.

    `counts` is [..., group]; `starts` has each group's first age, from 0, and the last group is open. The
    result is `shape` [..., age] times a smooth positive curve, found by repeated proportional correction.
    Without a shape, a survival curve fitted to the two oldest groups is used. Returns [..., age].
    """
    counts, first = floats(counts), np.asarray(starts, dtype=np.int64)
    if first[0] != 0 or np.any(np.diff(first) <= 0):
        raise ValueError(f"age groups must start at 0 and rise, not {first.tolist()}")
    if first[-1] > OLDEST_AGE:
        last = int(np.searchsorted(first, OLDEST_AGE))
        counts, first = close_at(counts, last), np.append(first[:last], OLDEST_AGE)
    if len(first) == OLDEST_AGE + 1:
        return counts

    outline = _survival_shape(counts, first) if shape is None else shape
    outline = np.broadcast_to(outline, (*counts.shape[:-1], OLDEST_AGE + 1)).reshape(-1, OLDEST_AGE + 1)
    outline = outline + 1e-9 * outline.mean(axis=-1, keepdims=True) + 1e-30
    totals = counts.reshape(-1, len(first))

    group = group_of_age(first, OLDEST_AGE + 1)
    member = floats(group[:, None] == np.arange(len(first)))
    width = member.sum(axis=0)[group]
    bumps = (gaussian_weights(OLDEST_AGE + 1, 0.4 * np.minimum(width, 10)) @ member).T

    height = totals / (outline @ member)
    for _ in range(_ROUNDS):
        height *= totals / np.maximum((outline * (height @ bumps)) @ member, 1e-300)
    single = outline * (height @ bumps)
    single *= ratio(totals, single @ member)[:, group]
    return floats(single.reshape(*counts.shape[:-1], OLDEST_AGE + 1))


def _survival_shape(counts: Floats, starts: Ints) -> Floats:
    """The Gompertz survival curve whose open group, over the group before, is nearest to that in `counts`."""
    modal_ages = np.arange(50.0, 88.01, 0.25)[:, None]
    age = np.arange(OLDEST_AGE + 25) + 0.5
    curves = close_at(np.exp(-np.exp(AGEING_RATE * (age - modal_ages))), OLDEST_AGE)
    if len(starts) == 1:
        return floats(curves[-1])
    grouped = np.add.reduceat(curves, starts, axis=-1)
    observed = ratio(counts[..., -1], counts[..., -2], np.inf)
    nearest = np.searchsorted(grouped[:, -1] / grouped[:, -2], observed)
    return floats(curves[np.minimum(nearest, len(curves) - 1)])


def fit_to_parents(single: Floats, group: Ints, parent: Ints, parents: Floats) -> Floats:
    """Move people within their age groups until children add up to their parent at every single age.

    `single` and `group` are [child, age], the second numbering every child's age groups apart; `parent`
    [child] indexes `parents` [parent, age]. The children's group totals always hold, so a parent that
    disagrees with them is met only in shape.
    """
    totals = np.bincount(group.ravel(), single.ravel())
    cell = parent[:, None] * single.shape[1] + np.arange(single.shape[1])
    for _ in range(200):
        summed = np.bincount(cell.ravel(), single.ravel(), parents.size)
        fitted = single * np.maximum(ratio(parents.ravel(), summed), 1e-12)[cell]
        fitted *= ratio(totals, np.bincount(group.ravel(), fitted.ravel()))[group]
        settled = np.abs(fitted - single).max() < 1e-9
        single = fitted
        if settled:
            break
    return single
