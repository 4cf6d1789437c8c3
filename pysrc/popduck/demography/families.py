"""Families of model life tables: one age pattern of mortality, at any level."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from popduck.demography.arrays import Floats, floats
from popduck.demography.lifetable import life_table

_REACH = 2.0
"""How far past its end tables a family is followed, in multiples of the distance between those two."""


def model_rates(tables: Floats, life_expectancy: ArrayLike, sex: str | None = None) -> Floats:
    """Death rates [..., age] with exactly `life_expectancy` [...], from one sex's `tables` [level, age].

    Log rates run in a straight line from each table to the next, and carry on past the end tables along
    the line through the last two. A lone table is scaled. A level out of reach is a ValueError.
    """
    logs = np.log(np.maximum(tables[np.argsort(life_table(tables, sex=sex).ex[:, 0])], 1e-12))
    if len(logs) == 1:
        logs = logs - np.array([[0.0], [2.0]])

    def expectancy(position: Floats) -> Floats:
        return life_table(np.exp(along(logs, position)), sex=sex).ex[..., 0]

    return np.exp(along(logs, solve_level(expectancy, life_expectancy, positions(len(logs)))))


def along(tables: Floats, position: Floats) -> Floats:
    """The row at a fractional `position` [...] of `tables` [level, age], extended in straight lines."""
    below = np.clip(np.floor(position), 0, len(tables) - 2).astype(int)
    return floats(tables[below] + (position - below)[..., None] * (tables[below + 1] - tables[below]))


def positions(levels: int) -> Floats:
    """Positions to search in a family of so many tables."""
    return np.linspace(-_REACH * (levels - 1), (1 + _REACH) * (levels - 1), 20 * (levels - 1) + 1)


def solve_level(expectancy: Callable[[Floats], Floats], wanted: ArrayLike, grid: Floats) -> Floats:
    """Where a family's parameter gives each `wanted` life expectancy.

    `expectancy` maps the parameter to life expectancy. Only the stretch of `grid` over which it rises
    from its lowest value to its highest is searched, since a family that is followed too far turns back.
    """
    goals = floats(wanted)
    with np.errstate(over="ignore", invalid="ignore"):
        reached = np.nan_to_num(expectancy(grid))
    top = int(reached.argmax())
    bottom = int(reached[: top + 1].argmin())
    rising = np.maximum.accumulate(reached[bottom : top + 1])
    if np.any(bad := ~((goals > rising[0]) & (goals < rising[-1]))):
        raise ValueError(f"no table of this family has a life expectancy of {goals[bad][0]:g}")
    above = bottom + np.searchsorted(rising, goals)
    bracket = (grid[above - 1], grid[above])
    root = find_root(
        lambda x, goal: expectancy(x) - goal, bracket, args=(goals,), tolerances={"fatol": 1e-10}
    )
    return floats(root.x)
