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
STAY = 5
"""The years within which the people of a bump under age 25 are taken to have come."""
LARGEST = 100_000
"""A bump of more people, most of whom have come in the last `STAY` years, is a wave of migrants."""
_FEWEST_AROUND = 2000
"""The people that the rest of an area must have for its pyramid to be a reference."""

_STARTS = np.arange(0, 75, 5)
_FIRST_AGES = _STARTS[:-1]
"""The groups that are compared. Past 70, a bump cannot be told from the old people of a shrinking village."""
_CHILDREN, _STUDENTS, _YOUNG_ADULTS, _PARENTS = slice(1, 3), slice(3, 5), slice(5, 7), slice(9, 11)


def screened(base: Floats, area: Ints) -> tuple[Ints, Bools]:
    """[territory]: its peers, and whether its `base` has a bump beside theirs.

    The peers are its `area`, or -1 where the rest of that is too small and all the territories stand in.
    """
    size = base.sum(axis=(1, 2))
    peers = np.where(np.bincount(area, size)[area] - size >= _FEWEST_AROUND, area, -1)
    sums = np.zeros((peers.max() + 2, *base.shape[1:]))
    np.add.at(sums, peers, base)
    sums[-1] = base.sum(axis=0)
    return peers, np.asarray(bumps(base, _or_flat(sums[peers] - base))[0].any(axis=(1, 2)))


def institutions(years: Ints, people: Floats, around: Floats, gained: float) -> Floats:
    """One territory's bump [year, sex, age], if its people are replaced as they age."""
    if len(years) == 1 and around.sum() < _FEWEST_AROUND:
        return np.zeros_like(people)
    reference = _or_flat(around)
    found = excess(people, reference, replaced(years, people, reference, gained))
    sizes, earlier = found.sum(axis=(1, 2)), years <= years[-1] - STAY
    is_wave = sizes[-1] > LARGEST and earlier.any() and 3 * sizes[earlier][-1] < sizes[-1]
    return found * (not is_wave)


def _or_flat(reference: Floats) -> Floats:
    return np.where(reference.sum(axis=(-2, -1), keepdims=True) >= _FEWEST_AROUND, reference, 1.0)


def _grouped(people: Floats) -> Floats:
    return np.add.reduceat(people, _STARTS, axis=-1)[..., :-1]


def _single(groups: Floats, ages: int) -> Floats:
    single = np.repeat(groups, 5, axis=-1)
    return np.pad(single, [*[(0, 0)] * (single.ndim - 1), (0, ages - single.shape[-1])])


def _usual_level(people: Floats, reference: Floats) -> Floats:
    """[..., sex, group]: the people to expect for each one in the `reference`.

    It is the territory's median ratio, or its children's if that is higher. From 25 on it is at least the
    other sex's, since couples are no institution.
    """
    ratios = ratio(_grouped(people), _grouped(reference))
    children = ratios[..., _CHILDREN].mean(axis=(-2, -1), keepdims=True)
    level = np.maximum(np.median(ratios, axis=(-2, -1), keepdims=True), children)
    return floats(np.maximum(level, ratios[..., ::-1, :] * (_FIRST_AGES >= 25)))


def _stand_out(found: Floats, is_high: Bools, peaks: Bools) -> Bools:
    """The `peaks` [territory, sex, group] that have `SLOPE` times the people of their own pyramid's line.

    The line joins the groups that are not high. A peak that is not above it is a hollow in the reference.
    """
    line = found.copy()
    for at in zip(*np.nonzero(peaks.any(axis=-1)), strict=True):
        line[at] = np.interp(_FIRST_AGES, _FIRST_AGES[~is_high[at]], found[at][~is_high[at]])
    return np.asarray(peaks & (found > SLOPE * line))


def bumps(people: Floats, reference: Floats) -> tuple[Bools, Bools]:
    """Find the age groups [territory, sex, group] that have far more `people` than `reference` suggests.

    The bump must show in the territory's own pyramid too, against the ages beside it or the other sex.
    Also returns where [territory] it is of one sex: at its peak, that sex is over twice the other.
    """
    found, expected = _grouped(people), _grouped(reference) * _usual_level(people, reference)
    over = found - expected
    is_high = (_FIRST_AGES >= 15) & (found > SLOPE * expected) & (over > 2 * np.sqrt(expected))
    peaks = is_high & (found > PEAK * expected) & (over > np.maximum(SIGMAS * np.sqrt(expected), FEWEST))
    # Young people who stay on as couples of 25 to 34 are a city's ordinary migrants.
    ratios = ratio(found, _grouped(reference))
    peaks &= ratios > PEAK * ratios[..., _YOUNG_ADULTS].mean(axis=-1, keepdims=True).min(
        axis=-2, keepdims=True
    )
    beside = np.zeros((3, 3, 3), dtype=bool)
    beside[1, 1, :] = beside[1, :, 1] = True
    of_one_sex = peaks & (found > 2 * found[..., ::-1, :])
    peaks = of_one_sex | _stand_out(found, is_high, peaks)
    return scipy.ndimage.binary_propagation(peaks, beside, is_high), of_one_sex.any(axis=(-2, -1))


def excess(people: Floats, reference: Floats, groups: Bools) -> Floats:
    """[..., sex, age]: the people in these `groups` beyond those expected."""
    ages, level = people.shape[-1], _usual_level(people, reference)
    over = np.maximum(people - reference * _single(level, ages), 0.0)
    wanted = np.maximum(_grouped(people) - _grouped(reference) * level, 0.0) * groups
    return over * _single(ratio(wanted, _grouped(over)), ages)


def replaced(years: Ints, people: Floats, reference: Floats, gained: float = np.nan) -> Bools:
    """The groups [sex, group] of a bump in the last of `people` [year, sex, age] that turnover keeps up.

    Earlier pyramids must show it at the same ages, and show that its people left as they outgrew them. A bump
    of one sex cannot be families, so it is believed unless they show it growing older. With one pyramid, the
    evidence is what the total has `gained` in the last `STAY` years, beyond the area's growth, if known.
    """
    (groups,), (is_one_sex,) = bumps(people[-1:], reference[-1:])
    stayed, aged = _distances(years, people, reference, groups)
    if is_one_sex:
        is_held = not (2 * aged < stayed).any()
    elif len(years) == 1:
        is_held = _took_others_places(people[0], reference[0], groups, gained)
    else:
        is_held = bool((2 * stayed < aged).any()) and _leaves(years, people, reference, groups)
    return np.asarray(groups & is_held)


def gains(years: Ints, totals: Floats) -> Floats:
    """What each of `totals` [territory, year] has lately gained, beyond the growth of the rest."""
    earlier = np.flatnonzero(years <= years[-1] - STAY)
    if not len(earlier):
        return np.full(len(totals), np.nan)
    then, now = totals[:, earlier[-1]], totals[:, -1]
    is_known = np.isfinite(then + now)
    return floats(now - then * ratio(now[is_known].sum() - now, then[is_known].sum() - then, 1.0))


def _took_others_places(people: Floats, reference: Floats, groups: Bools, gained: float) -> bool:
    """Whether the bump is of young people who have just come, and have replaced others who left.

    They have just come if there is no matching generation of parents. They have replaced others if the total
    population has `gained` less than half their number.
    """
    ratios = ratio(_grouped(people).sum(axis=0), _grouped(reference).sum(axis=0))
    have_come = ratios[_STUDENTS].max() > PEAK * ratios[_PARENTS].mean()
    return bool(have_come and 2 * gained < excess(people, reference, groups).sum())


def _older(people: Floats, years: int) -> Floats:
    for _ in range(years):
        people = cohorts(people)
    return people


def _distances(years: Ints, people: Floats, reference: Floats, groups: Bools) -> Floats:
    """[2, earlier year]: how unlike the last bump each earlier one is, at its own ages and when grown older.

    Years with less than a third of the last bump are left out.
    """
    near = np.convolve(groups.any(axis=0), np.ones(5), "same") > 0
    found = excess(people, reference, np.broadcast_to(near, groups.shape))
    now = shares(_grouped(found[-1]), (0, 1))
    distances = [
        [np.abs(shares(_grouped(each), (0, 1)) - now).sum() for each in (then, _older(then, gap))]
        for gap, then in zip(years[-1] - years[:-1], found[:-1], strict=True)
        if 3 * then.sum() > found[-1].sum()
    ]
    return floats(distances).reshape(-1, 2).T


def _leaves(years: Ints, people: Floats, reference: Floats, groups: Bools) -> bool:
    """Whether most of the bump's earlier people, of those who have outgrown its ages, have gone.

    Their cohorts must also have shrunk, by a quarter of them, and not just grown less than the reference's.
    """
    outgrown = remaining = lost = 0.0
    for at, bump in enumerate(excess(people, reference, groups)[:-1]):
        gap = years[-1] - years[at]
        theirs = _grouped(_older(bump, gap)) * ~groups
        survival = ratio(reference[-1], _older(reference[at], gap)) if np.ptp(reference[at]) else 1.0
        others = _older(people[at] - bump, gap) * survival
        outgrown += theirs.sum()
        remaining += _grouped(people[-1] - others)[theirs > 0].sum()
        lost += _grouped(_older(people[at], gap) - people[-1])[theirs > 0].sum()
    return bool(2 * remaining < outgrown < 4 * lost)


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
