"""Finding the bump that a prison, a barracks or a campus makes in a pyramid, and keeps at the same ages.

Pyramids are [..., sex, age], and are compared in five-year groups with a reference, such as the rest of the
area. The thresholds are popduck's own.
"""

import numpy as np
import scipy

from popduck.demography.ages import cohorts
from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio, shares
from popduck.demography.smoothing import smooth

PEAK, SLOPE = 1.5, 1.15
"""A bump needs an age group with `PEAK` times the people expected. Those beside it join at `SLOPE` times."""
FEWEST, SIGMAS = 30, 5
"""Its peak is at least so many people, and so many standard deviations of chance, over those expected."""

_STARTS = np.arange(0, 75, 5)
_FIRST_AGES = _STARTS[:-1]
"""The groups that are compared. Past 70, a bump cannot be told from the old people of a shrinking village."""


def _grouped(people: Floats) -> Floats:
    return np.add.reduceat(people, _STARTS, axis=-1)[..., :-1]


def _single(groups: Floats, ages: int) -> Floats:
    single = np.repeat(groups, 5, axis=-1)
    return np.pad(single, [*[(0, 0)] * (single.ndim - 1), (0, ages - single.shape[-1])])


def _usual_level(people: Floats, reference: Floats) -> Floats:
    """[..., sex, group]: the people to expect for each one in the `reference`.

    It is the territory's median ratio, or its children's if that is higher. From 35 on it is at least the
    other sex's, since families and retired couples are no institution.
    """
    ratios = ratio(_grouped(people), _grouped(reference))
    children = ratios[..., 1:3].mean(axis=(-2, -1), keepdims=True)
    level = np.maximum(np.median(ratios, axis=(-2, -1), keepdims=True), children)
    return floats(np.maximum(level, ratios[..., ::-1, :] * (_FIRST_AGES >= 35)))


def bumps(people: Floats, reference: Floats) -> tuple[Bools, Bools]:
    """Find the age groups [territory, sex, group] that have far more `people` than `reference` suggests.

    Also returns where [territory] that plainly means an institution: the bump peaks under 25, or in one sex.
    """
    found, expected = _grouped(people), _grouped(reference) * _usual_level(people, reference)
    over = found - expected
    is_high = (_FIRST_AGES >= 15) & (found > SLOPE * expected) & (over > 2 * np.sqrt(expected))
    peaks = is_high & (found > PEAK * expected) & (over > np.maximum(SIGMAS * np.sqrt(expected), FEWEST))
    beside = np.zeros((3, 3, 3), dtype=bool)
    beside[1, 1, :] = beside[1, :, 1] = True
    is_plain = peaks & ((_FIRST_AGES < 25) | (found > 2 * found[..., ::-1, :]))
    return scipy.ndimage.binary_propagation(peaks, beside, is_high), is_plain.any(axis=(-2, -1))


def excess(people: Floats, reference: Floats, groups: Bools) -> Floats:
    """[..., sex, age]: the people in these `groups` beyond those expected."""
    ages, level = people.shape[-1], _usual_level(people, reference)
    over = np.maximum(people - reference * _single(level, ages), 0.0)
    wanted = np.maximum(_grouped(people) - _grouped(reference) * level, 0.0) * groups
    return over * _single(ratio(wanted, _grouped(over)), ages)


def stays(years: Ints, people: Floats, reference: Floats, groups: Bools) -> bool:
    """Whether a bump in the last of `people` [year, sex, age] was at the same ages in some earlier year.

    It must be much more like the earlier bump than like that bump grown older, as a wave of settlers is.
    """
    near = np.convolve(groups.any(axis=0), np.ones(5), "same") > 0
    found = excess(people, reference, np.broadcast_to(near, groups.shape))
    now = shares(_grouped(found[-1]), (0, 1))
    for gap, then in zip(years[-1] - years[:-1], found[:-1], strict=True):
        older = then
        for _ in range(gap):
            older = cohorts(older)
        stayed, aged = (np.abs(shares(_grouped(each), (0, 1)) - now).sum() for each in (then, older))
        if 3 * (_grouped(then) * groups).sum() > (_grouped(found[-1]) * groups).sum() and 2 * stayed < aged:
            return True
    return False


def fitted(special: Floats, people: Floats) -> Floats:
    """Cap `special` [..., age] at the `people`. Any excess moves to where its five-year group has room."""
    starts, kept = np.arange(0, people.shape[-1], 5), np.minimum(special, people)
    over, room = (np.add.reduceat(each - kept, starts, axis=-1) for each in (special, people))
    filled = np.repeat(np.minimum(ratio(over, room), 1.0), 5, axis=-1)[..., : people.shape[-1]]
    return floats(kept + (people - kept) * filled)


def carried_back(special: Floats, then: Floats, people: Floats) -> Floats:
    """The `special` population of the pyramid `then` in the earlier `people` [year, sex, age].

    It is taken to have been the same, but in years whose pyramid shows less than half of it.
    """
    cells, others = special > 0, then - special
    growth = ratio((people * ~cells).sum(axis=(1, 2)), (others * ~cells).sum(), 1.0)
    shown = ratio((people * cells).sum(axis=(1, 2)) - growth * others[cells].sum(), special.sum())
    return floats(np.where(shown < 0.5, np.maximum(shown, 0.0), 1.0)[:, None, None] * special)


def flow_without(flow: Floats, theirs: Floats) -> Floats:
    """`flow` [..., age] less `theirs`, which a register in age groups may have at the ages nearby.

    A flow that is under half of theirs cannot have counted them, and stays as it is.
    """
    left, owed = np.maximum(flow - theirs, 0.0), np.maximum(theirs - flow, 0.0)
    for _ in range(3):
        taken = left * smooth(ratio(owed, smooth(left, 3.0)), 3.0)
        left, owed = np.maximum(left - taken, 0.0), np.maximum(taken - left, 0.0)
    return np.where(flow.sum(axis=-1, keepdims=True) > theirs.sum(axis=-1, keepdims=True) / 2, left, flow)
