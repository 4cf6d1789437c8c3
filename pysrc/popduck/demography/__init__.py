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
from popduck.demography.step import Account, Flow, Rates, Rule, step

__all__ = [
    "Account",
    "Flow",
    "LifeTable",
    "Rates",
    "Rule",
    "bend_fertility",
    "bend_mortality",
    "beta_schedule",
    "cohort_mortality",
    "cohort_probabilities",
    "fertility_moments",
    "fertility_schedule",
    "graduate",
    "life_table",
    "model_rates",
    "mortality_schedule",
    "step",
]
