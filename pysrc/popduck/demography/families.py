"""Families of model life tables: one age pattern of mortality, at any level."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import Floats, floats
from popduck.demography.lifetable import life_table
from popduck.demography.roots import find_roots

_REACH = 2.0
"""How far past its end tables a family is followed, in multiples of the distance between those two."""

_NEARLY_ALL = 1 - 1e-9


def model_rates(tables: Floats, life_expectancy: ArrayLike, sex: str | None = None) -> Floats:
    """Death rates [..., age] with exactly `life_expectancy` [...], from one sex's `tables` [level, age].

    Log rates run in a straight line from each table to the next, and carry on past the end tables along
    the line through the last two. A lone table is scaled. A level out of reach is a ValueError.
    """
    logs = np.log(np.maximum(tables[np.argsort(life_table(tables, sex=sex).ex[:, 0])], 1e-12))
    logs = _two_or_more(logs)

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
    root = find_roots(lambda x, goal: expectancy(x) - goal, bracket, goals, 1e-10)
    return floats(root.x)


@dataclass(frozen=True)
class Family:
    """One sex's life tables as a function of one number, which life expectancy rises with.

    `probabilities` maps that number [...] to probabilities of dying [..., closed group]. `grid` has the
    values worth searching.
    """

    probabilities: Callable[[Floats], Floats]
    grid: Floats


def tabulated_family(qx: Floats) -> Family:
    """The family through the tables `qx` [level, group], lowest first, by position among them.

    Log hazards are interpolated and extended as log rates are in `model_rates`.
    """
    logs = _two_or_more(np.log(np.maximum(_hazards(qx), 1e-12)))
    return Family(lambda position: _probabilities(np.exp(along(logs, position))), positions(len(logs)))


def brass_family(qx: Floats) -> Family:
    """Brass's logit family on the standard `qx` [group], with a slope of 1, by minus his α."""
    odds_of_death = np.expm1(np.cumsum(np.append(0.0, _hazards(qx))))

    def probabilities(level: Floats) -> Floats:
        return _probabilities(np.diff(np.log1p(odds_of_death * np.exp(-2 * level)[..., None])))

    return Family(probabilities, np.linspace(-8, 8, 65))


def ledermann_family(a0: Floats, a1: Floats, groups: int) -> Family:
    """Ledermann's one-entry model, log q = a0 + a1 log Q in base 10, by minus log Q.

    Coefficients are [group]. If they stop short of `groups`, the hazard goes on rising as it did over the
    last two.
    """

    def probabilities(level: Floats) -> Floats:
        logs = np.log(_hazards(10 ** (a0 - a1 * level[..., None])))
        beyond = logs[..., -1:] + np.diff(logs[..., -2:]) * np.arange(1, groups - len(a0) + 1)
        return _probabilities(np.exp(np.append(logs, beyond, axis=-1)[..., :groups]))

    return Family(probabilities, np.linspace(-4, 4, 321))


def _hazards(qx: Floats) -> Floats:
    return floats(-np.log1p(-np.minimum(qx, _NEARLY_ALL)))


def _probabilities(hazards: Floats) -> Floats:
    return floats(np.minimum(-np.expm1(-hazards), _NEARLY_ALL))


def _two_or_more(logs: Floats) -> Floats:
    """A lone table is paired with itself at a lower level, so that it is scaled."""
    return logs if len(logs) > 1 else logs - np.array([[0.0], [2.0]])
