"""The children from whom schools draw. Arrays are [year, place, grade], by the usual age in each grade."""

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio
from popduck.demography.schools.past import below


def usual_change(children: Floats, is_planned: Bools) -> Floats:
    """[place, grade]: the cohorts' growth in the first projected year that is not `is_planned` [year, place].

    Past rolls hold that trend already, so only children beyond it are extra. Where every year has a plan, all
    growth is extra.
    """
    year, place = (~is_planned).argmax(axis=0), np.arange(children.shape[1])
    change = ratio(children[year + 1, place], below(children[year, place]), 1.0)
    return np.where(is_planned.all(axis=0, keepdims=True).T, 1.0, change)


def carried_back(children: Floats, change: Floats) -> Floats:
    """The `children`, with each NaN worked back from the same cohort a year later."""
    known = children.copy()
    for year in range(len(known) - 2, -1, -1):
        before = ratio(known[year + 1], change, known[year + 1])
        np.copyto(
            known[year], np.concatenate([before[:, 1:], before[:, -1:]], axis=1), where=np.isnan(known[year])
        )
    return known


def outsiders(pupils: Floats, children: Floats, parent: Ints) -> Floats:
    """[place]: the share of its `parent`'s children that it draws on, if it has more pupils than children."""
    has = pupils > 0
    lacking = np.maximum(((pupils - children) * has).sum(axis=1), 0.0)
    return floats(ratio(lacking, (children[parent] * has).sum(axis=1)))
