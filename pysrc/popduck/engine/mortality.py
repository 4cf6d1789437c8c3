"""What is assumed about deaths, and the probabilities of dying that follow in each year."""

from dataclasses import dataclass

import numpy as np

from popduck.demography import bend_mortality
from popduck.demography.arrays import Floats, ratio
from popduck.demography.lifetable import life_expectancies
from popduck.demography.mortality import hazards
from popduck.engine.targets import Target, Year, always


@dataclass(frozen=True)
class Mortality:
    """`hazards` [year, territory, subgroup, sex, age] are forces of mortality: -ln(1 - q).

    They are scaled to `life_expectancy`, moved by the share `convergence` [year] of the way to the `common`
    hazards [sex, age], multiplied by `factor` [year], and scaled to add `change` [year, sex] years of life,
    in that order.
    """

    hazards: Floats
    life_expectancy: Target | None = None
    common: Floats | None = None
    convergence: Floats = always(0.0)
    factor: Floats = always(1.0)
    change: Floats = always(0.0)

    def probabilities(self, year: Year, at_risk: Floats) -> Floats:
        """Each cohort's probability of dying. `at_risk` weights the cells that meet a target together."""
        forces = year.of(self.hazards)
        if self.life_expectancy:
            forces = forces * _factor_to_meet(self.life_expectancy, year, forces, at_risk)
        if self.common is not None:
            weight = min(year.of(self.convergence), 1.0)
            forces = forces ** (1 - weight) * self.common**weight
        risks: Floats = -np.expm1(forces * -year.of(self.factor))
        if np.any(change := year.of(self.change)):
            risks = risks + np.zeros((2, 1))  # the sexes may have shared one table
            risks = bend_mortality(risks, life_expectancies(risks)[0] + change)
        return risks


def _factor_to_meet(target: Target, year: Year, forces: Floats, at_risk: Floats) -> Floats:
    """The factor on each cell's hazards. A target for both sexes keeps the gap between them."""
    weights = (at_risk + 1e-9)[..., None, :] * np.eye(2)[:, :, None]  # keeps the sexes apart within a group
    exposure = target.by_group(weights)
    has_sex = exposure[..., 0] > 0
    pooled = ratio(target.by_group(-np.expm1(-forces)[..., None, :] * weights), exposure, 1.0)
    by_sex = life_expectancies(pooled)[0]
    current = (by_sex * has_sex).sum(axis=1) / np.maximum(has_sex.sum(axis=1), 1)
    wanted = np.where(has_sex, by_sex + (year.wanted(target, current) - current)[:, None], np.nan)
    # One factor scales every age, so any age will show it.
    factor = ratio(hazards(bend_mortality(pooled, wanted)[..., 60]), hazards(pooled[..., 60]), 1.0)
    return np.diagonal(target.by_cell(factor, 1.0), axis1=2, axis2=3)[..., None]
