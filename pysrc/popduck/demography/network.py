"""Sáez's network of stable populations (Xarxa de poblacions estables, 2005), in his age groups.

Arrays are [..., sex, group], with the groups 0, 1-4, 5-9 and so on. Formula numbers are his.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import FEMALE, OLDEST_AGE, Floats, Ints, floats, shares
from popduck.demography.graduation import graduate
from popduck.demography.lifetable import LifeTable, life_table
from popduck.demography.mortality import mortality_schedule
from popduck.demography.stable import stable_population

CHILD_WEIGHTS = {"saez": (0.25, 1.9), "coale-demeny": (0.34, 1.36)}
"""The weight of l(0) in L(0), and of l(1) in L(1-4): the years lived there by those who die."""


@dataclass(frozen=True)
class Conventions:
    """How life tables are closed and the sexes joined (§3.3.1, §6.1)."""

    child_weights: tuple[float, float] = CHILD_WEIGHTS["saez"]
    open_age: int = 90
    open_life_expectancy: float = 2.5
    sex_ratio_at_birth: float = 1.05
    radix: float = 100_000.0

    @property
    def starts(self) -> Ints:
        """Each group's first age."""
        return np.array([0, 1, *range(5, self.open_age + 1, 5)])

    @property
    def middles(self) -> Floats:
        """α: 0.5, 3, 7.5 and so on."""
        return floats(self.starts + np.append(np.diff(self.starts) / 2, self.open_life_expectancy))

    @property
    def births(self) -> Floats:
        """Boys and girls born for each girl. [sex]"""
        return np.array([self.sex_ratio_at_birth, 1.0])

    def life_table(self, qx: Floats) -> LifeTable:
        """The table of these probabilities of dying [..., closed group]."""
        ax = [*self.child_weights, *np.full(len(self.starts) - 3, 2.5), self.open_life_expectancy]
        closed = np.append(qx, np.ones_like(qx[..., :1]), axis=-1)
        return life_table(probabilities=closed, ages=self.starts, ax=ax, radix=self.radix)

    def both_sexes(self, qx: Floats) -> Floats:
        """Probabilities of dying [..., closed group] of boys and girls born together."""
        lx = self.births @ self.life_table(qx).lx
        return floats(1 - lx[..., 1:] / np.maximum(lx[..., :-1], 1e-300))


def net_maternity(table: LifeTable, distribution: Floats, gross_reproduction: ArrayLike = 1.0) -> Floats:
    """L(x) f(x) [..., group] for one girl born, with f(x) = R F(x) / 5 (formula 14)."""
    survival = table.Lx[..., FEMALE, :] / table.lx[..., FEMALE, :1]
    return floats(survival * floats(gross_reproduction)[..., None] * distribution / 5)


def gross_reproduction(table: LifeTable, distribution: Floats, rate: ArrayLike, middles: Floats) -> Floats:
    """R [...] that gives this growth rate, when fertility has this `distribution` by age (formula 15)."""
    return floats(1 / stable_population(net_maternity(table, distribution), rate, middles).sum(axis=-1))


def people_and_deaths(table: LifeTable, rate: Floats, conventions: Conventions) -> tuple[Floats, Floats]:
    """Those alive, and those who die in a year, for each birth of either sex a year (formulas 8, 11)."""
    born = shares(conventions.births)[:, None] / conventions.radix
    people = born * stable_population(table.Lx, rate[..., None], conventions.middles)
    return people, people * table.mx


def single_age_table(table: LifeTable) -> LifeTable:
    """The table by single ages to 100+, which says how people and deaths lie within each group."""
    return life_table(mortality_schedule(table.mx, table.age))


def split_groups(grouped: Floats, starts: Ints, stationary: Floats, rate: Floats) -> Floats:
    """Single ages [..., sex, age] that keep each group's total, shaped by a single-age L(x) or d(x)."""
    return graduate(
        grouped, starts, stable_population(stationary, rate[..., None], np.arange(OLDEST_AGE + 1))
    )
