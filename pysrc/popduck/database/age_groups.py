"""Turns counts and rates by age group into single ages."""

from collections.abc import Callable

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.demography import fertility_schedule, life_table, mortality_schedule
from popduck.demography.ages import group_of_age
from popduck.demography.arrays import OLDEST_AGE, Floats, Ints, ratio
from popduck.demography.graduation import graduate

OPEN = -1
"""Stands for the missing last age of an open group."""


def by_layout(
    groups: pl.DataFrame, kernel: Callable[[Floats, Ints, Ints, Ints], Floats], at_once: int | None = 64
) -> Floats:
    """Turn age groups into single ages, with one call for a block of rows that share the same groups.

    `groups` has the list columns `age_from`, `age_to` and `value`, in any order within a row. The kernel
    takes values [row, group], the groups' first and last ages, and the rows' numbers. Returns [row, age].

    The last digit of a matrix product depends on its number of rows, which DuckDB's threads decide for a UDF.
    So every block is padded to `at_once` rows. None takes all the rows together.
    """
    single = np.zeros((groups.height, OLDEST_AGE + 1))
    layouts = (
        groups.select("age_from", "age_to")
        .with_row_index()
        .group_by("age_from", "age_to", maintain_order=True)
        .agg("index")
    )
    for first, ends, index in layouts.iter_rows():
        order, rows, last = np.argsort(first), np.array(index), [OPEN if end is None else end for end in ends]
        values = matrix(groups["value"].gather(rows))[:, order]
        size, ages = at_once or len(rows), (np.array(first)[order], np.array(last)[order])
        for block in np.resize(np.arange(len(rows)), (-(-len(rows) // size), size)):
            single[rows[block]] = kernel(values[block], *ages, rows[block])
    return single


def fill_gaps(values: Floats, first: Ints, last: Ints) -> tuple[Floats, Ints]:
    """Values and first ages with a group of zeros wherever ages are not covered, so that all are."""
    starts = np.unique([0, *first, *(last[last != OPEN] + 1)])
    filled = np.zeros((len(values), len(starts)))
    filled[:, np.searchsorted(starts, first)] = values
    return filled, starts


def graduate_some(counts: Floats, first: Ints, last: Ints, shape: Floats | None = None) -> Floats:
    """`graduate` for groups that need not cover every age. Ages in no group have nobody.

    They are not graduated as groups of zeros, which would bend their neighbours toward zero. Each gap
    is given the height of the group beside it, and emptied afterwards.
    """
    filled, starts = fill_gaps(counts, first, last)
    is_gap = ~np.isin(starts, first)
    if not is_gap.any() or starts[is_gap][0] >= OLDEST_AGE:
        return graduate(filled, starts, shape)
    # Those who stop past 80 have died out, so the usual fall of old age is kept for them.
    outline = np.ones(OLDEST_AGE + 1) if shape is None and last[-1] != OPEN and last[-1] < 80 else shape
    is_gap[-1] &= outline is not None
    group = group_of_age(starts, OLDEST_AGE + 1)
    if outline is not None:
        outline = outline + 1e-9
    size = (np.ones(OLDEST_AGE + 1) if outline is None else outline) @ np.eye(len(starts))[group]
    beside = np.where(np.arange(len(starts)) == 0, 1, np.arange(len(starts)) - 1)
    filled = np.where(is_gap, ratio(filled, size)[:, beside] * size, filled)
    return np.asarray(graduate(filled, starts, outline) * ~is_gap[group])


def graduate_groups(values: Floats, first: Ints, last: Ints, _: Ints) -> Floats:
    """Counts by single age; ages that no group covers have none."""
    return graduate_some(values, first, last)


def fertility_groups(values: Floats, first: Ints, last: Ints, _: Ints) -> Floats:
    """Fertility rates by single age."""
    return fertility_schedule(values, first, np.where(last == OPEN, OLDEST_AGE, last))


def mortality_groups(values: Floats, first: Ints, last: Ints, _: Ints) -> Floats:
    """Death rates by single age. The groups must start at 0 and leave no gap."""
    _refuse_gaps(first, last)
    return mortality_schedule(values, first, None if last[-1] == OPEN else int(last[-1]))


def probability_groups(values: Floats, first: Ints, last: Ints, rows: Ints) -> Floats:
    """Death rates by single age, from life-table probabilities. A final probability of 1 says nothing."""
    _refuse_gaps(first, last)
    if len(first) > 1 and np.all(values[:, -1] == 1):
        values, first, last = values[:, :-1], first[:-1], last[:-1]
    if last[-1] == OPEN:
        return mortality_groups(life_table(probabilities=values, ages=first).mx, first, last, rows)
    ended = np.pad(values, ((0, 0), (0, 1)), constant_values=1)
    table = life_table(probabilities=ended, ages=np.append(first, last[-1] + 1))
    return mortality_groups(table.mx[:, :-1], first, last, rows)


def _refuse_gaps(first: Ints, last: Ints) -> None:
    expected = np.append(0, last[:-1] + 1)
    if (gaps := np.flatnonzero(first > expected)).size:
        raise ValueError(f"there is no death rate for the ages {expected[gaps[0]]} to {first[gaps[0]] - 1}")
