"""Demographic methods as pure functions of dense arrays, for all territories at once."""

from popduck.demography.families import model_rates
from popduck.demography.fertility import (
    bend_fertility,
    beta_schedule,
    fertility_moments,
    fertility_schedule,
)
from popduck.demography.graduation import graduate
from popduck.demography.lifetable import LifeTable, cohort_probabilities, life_table
from popduck.demography.mortality import bend_mortality, cohort_mortality, mortality_schedule
from popduck.demography.stable import (
    StableEquivalent,
    intrinsic_rate,
    lotka_approximations,
    stable_equivalent,
    stable_population,
)
from popduck.demography.step import Account, Flow, Rates, Rule, step

__all__ = [
    "Account",
    "Flow",
    "LifeTable",
    "Rates",
    "Rule",
    "StableEquivalent",
    "bend_fertility",
    "bend_mortality",
    "beta_schedule",
    "cohort_mortality",
    "cohort_probabilities",
    "fertility_moments",
    "fertility_schedule",
    "graduate",
    "intrinsic_rate",
    "life_table",
    "lotka_approximations",
    "model_rates",
    "mortality_schedule",
    "stable_equivalent",
    "stable_population",
    "step",
]
