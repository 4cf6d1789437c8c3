"""What a history of rolls hides, and which of its years and changes say nothing about the future."""

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, floats, membership, ratio

_CLASS = 10
"""A grade of at least this many pupils does not vanish for a year by chance."""
_JUMP, _ODD = 0.3, 0.02
"""Beyond chance, cohorts change by these shares only in a reorganised school, and in an odd year."""
_REDRAWN = 0.05
"""If schools open or close this share of a group's grade, the others' shares start afresh."""


def below(values: Floats) -> Floats:
    """[..., grade]: the values of the grade below, and 0 for the first."""
    return np.concatenate([np.zeros_like(values[..., :1]), values[..., :-1]], axis=-1)


def pooled(values: Floats, group: Ints) -> Floats:
    """`values` [..., school, grade], with the sum of its `group` in the place of each school's."""
    flat = np.moveaxis(values, -2, 0)
    sums = floats(membership(group) @ flat.reshape(len(flat), -1))
    return np.moveaxis(sums[group].reshape(flat.shape), 0, -2)


def filled(rolls: Floats, is_listed: Bools) -> Floats:
    """The `rolls` with an estimate in each cell that is NaN, or that was left out between others.

    It is the median of the same grade in the nearest years, and the same cohort a year either side. A grade
    that a school never shows is a small one: the lesser of those beside it, or half the least figure shown.
    """
    shown = np.pad(np.where(rolls > 0, rolls, np.nan), ((1, 1), (0, 0), (1, 1)), constant_values=np.nan)
    earlier, later = shown.copy(), shown.copy()
    for year in range(1, len(shown)):
        np.copyto(earlier[year], earlier[year - 1], where=np.isnan(earlier[year]))
        np.copyto(later[-1 - year], later[-year], where=np.isnan(later[-1 - year]))
    earlier, later = earlier[1:-1, :, 1:-1], later[1:-1, :, 1:-1]
    beside = np.minimum(shown[1:-1, :, :-2], shown[1:-1, :, 2:])
    is_gap = (np.minimum(earlier, later) >= _CLASS) | (np.minimum(beside, shown[:-2, :, 1:-1]) >= _CLASS)
    hidden = (np.isnan(rolls) & ~_are_absent(rolls, earlier, later)) | (is_gap & ~is_listed)
    near = np.stack([each[hidden] for each in (earlier, later, shown[:-2, :, :-2], shown[2:, :, 2:])])
    small = np.fmax(beside[hidden], min(rolls[rolls > 0].min(initial=np.inf), _CLASS / 2) / 2)
    result = np.nan_to_num(rolls)
    result[hidden] = np.nanmedian(np.where(np.isnan(near[:2]).all(axis=0), small, near), axis=0)
    return result


def _are_absent(rolls: Floats, earlier: Floats, later: Floats) -> Bools:
    """The blanks that stand for no such grade, as in a table with a row for every school, grade and year.

    They are those of a school with over two grades that it never shows beside others that it does, and those
    of a large grade that has been blank for the last two years or more.
    """
    is_blank = np.isnan(rolls)
    is_never = (is_blank & np.isnan(earlier) & np.isnan(later)).any(axis=0)
    has_many = (is_never.sum(axis=1) > 2) & (rolls > 0).any(axis=(0, 2))
    has_ended = np.isnan(later) & (earlier >= 2 * _CLASS) & is_blank[-2:].all(axis=0)
    return np.asarray((is_never & has_many[:, None]) | has_ended)


def last_full_year(rolls: Floats) -> int:
    """The last year with at least half the pupils of the year before. After it, only a few schools are in."""
    totals = rolls.sum(axis=(1, 2))
    return int(np.flatnonzero((totals > 0) & (totals >= below(totals) / 2))[-1])


def cohorts(rolls: Floats) -> tuple[Floats, Floats]:
    """The pupils who had a grade below at their school a year earlier, and that grade's pupils."""
    before = np.concatenate([np.zeros_like(rolls[:1]), below(rolls[:-1])])
    return rolls * (before > 0), before * (rolls > 0)


def upsets(rolls: Floats) -> tuple[Bools, Bools]:
    """The odd years [year], such as 2020, and the years in which a school was reorganised [year, school]."""
    now, before = (each.sum(axis=-1) for each in cohorts(rolls))
    change = np.log((now + 1) / (before + 1))
    # The median school stands for the year, so that a merger or two cannot make it odd.
    usual = np.array(
        [np.median(own[size > 0]) if size.any() else 0.0 for own, size in zip(change, before, strict=True)]
    )
    size, is_odd = before.sum(axis=1), np.zeros(len(rolls), dtype=bool)
    if (is_known := size > 0).sum() >= 3:
        gap = np.abs(usual - np.median(usual[is_known]))
        is_odd = is_known & (gap > np.maximum(_ODD + 1 / np.sqrt(size + 1), 4 * np.median(gap[is_known])))
    return is_odd, (before > 0) & (np.abs(change - usual[:, None]) > _JUMP + 3 / np.sqrt(before + 1))


def redrawn(rolls: Floats, group: Ints) -> Bools:
    """[year, school, grade]: whether schools of its group opened or closed much of that grade then."""
    last = np.concatenate([rolls[:1], rolls[:-1]])
    moved = pooled(rolls * (last == 0) + last * (rolls == 0), group)
    return np.asarray(ratio(moved - _CLASS / 2, pooled(np.maximum(rolls, last), group)) > _REDRAWN)


def future_grades(rolls: Floats) -> tuple[Bools, Bools]:
    """The grades [school, grade] that each school will have, and which take no more entrants [school].

    One that is new, or has just added a grade at the top, grows to the commonest last grade of the schools
    that start like it. A new one stays as it is if others have just its grades, as nurseries do. One that
    has dropped its first grade for two years running is emptying.
    """
    has, grades = rolls[-3:] > 0, np.arange(rolls.shape[-1])
    is_open, first = np.asarray(has.any(axis=-1)), has.argmax(axis=-1)
    last = grades[-1] - has[..., ::-1].argmax(axis=-1)
    future = has[-1].copy()
    if len(has) > 1:
        was_full = rolls[-1, np.arange(len(future)), last[-1]] >= _CLASS
        has_grown = is_open[-2] & (last[-1] == last[-2] + 1) & (first[-1] <= first[-2])
        is_growing = is_open[-1] & was_full & (has_grown | (~is_open[-2] & (last[-1] - first[-1] < 3)))
        for school in np.flatnonzero(is_growing):
            start, top = first[-1, school], last[-1, school]
            like = is_open[-1] & ~is_growing & (first[-1] == start) & (last[-1] >= top)
            if not has_grown[school] and (last[-1, like] == top).any():
                continue
            future[school, top : np.bincount(last[-1, like], minlength=1).argmax() + 1] = True
    is_emptying = (len(has) == 3) & is_open.all(axis=0) & (np.diff(first, axis=0) == 1).all(axis=0)
    return future, is_emptying & (last[-1] == last[0])
