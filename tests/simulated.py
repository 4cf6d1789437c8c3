"""Fictional populations that follow constant rates, so that their true past and future are known."""

import numpy as np

from popduck.demography import Flow, Rates, beta_schedule, cohort_mortality, step
from popduck.demography.ages import cohort_rates
from popduck.demography.lifetable import stationary_population

SEXES = ("male", "female")
AGES = np.arange(101)
DEATH_RATES = np.outer([1.5, 1.0], 0.0001 + 1.5e-5 * np.exp(0.1 * AGES))
BIRTH_RATES = beta_schedule(1.8, 30, 30)
_RISKS = cohort_mortality(DEATH_RATES)


def label(age):
    return "100+" if age == 100 else age


def history(size, years, arriving=0.0):
    """Stocks [year, sex, age] from about `size` people, and each year's account. No emigrants."""
    people = stationary_population(_RISKS)[None, None] * size / 165
    arrivals = size * arriving / 40 * ((AGES >= 20) & (AGES < 40)) * np.ones_like(people)
    rates = Rates(_RISKS, cohort_rates(BIRTH_RATES), {"all": Flow(arrivals)})
    stocks, accounts = [people[0, 0]], []
    for _ in range(years):
        accounts.append(step(people, rates))
        people = accounts[-1].end
        stocks.append(people[0, 0])
    return np.array(stocks), accounts


def by_cell(place, when, values):
    """Rows from `values` [sex, age]."""
    return [(place, when, sex, label(age), values[at, age]) for at, sex in enumerate(SEXES) for age in AGES]


def rate_tables(place, year):
    return {
        "mortality:territory_id,year,sex,age,rate": by_cell(place, year, DEATH_RATES),
        "fertility:territory_id,year,age,rate": [
            (place, year, age, BIRTH_RATES[age]) for age in range(15, 50)
        ],
    }
