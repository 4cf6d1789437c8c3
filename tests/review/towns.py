"""A fictional county whose people are born, die and move by chance, at known and constant rates."""

import numpy as np

from popduck.demography import cohort_mortality
from popduck.demography.ages import cohort_rates, cohorts
from popduck.demography.migration import mobility
from simulated import BIRTH_RATES, DEATH_RATES, SEXES, by_cell, history, rate_tables

YEARS = range(2005, 2026)
SIZES = {"a": 200, "b": 1500, "c": 8000, "d": 20_000, "e": 40_000, "f": 300_000}
POPULATION = "population:territory_id,year,sex,age,population"
TERRITORIES = "territories:territory_id,name,level,parent_id"


def projection(name="p", base=2025, more=""):
    return f'[projections.{name}]\nlevel = "town"\nbase_year = {base}\nhorizon = 2045\n{more}\n'


def tables(seed=0, gains=(-0.008, 0.008)):
    """Each town's net migration rate lies within `gains`. The first 40 years only settle its ages."""
    random, risks = np.random.default_rng(seed), cohort_mortality(DEATH_RATES)
    moving = mobility(101) / np.average(mobility(101), weights=history(1, 0)[0][0].sum(axis=0))
    people, births, deaths = [], [], []
    for town, size in SIZES.items():
        stock, gain = random.poisson(history(size, 0)[0][0]), random.uniform(*gains)
        for year in range(YEARS[0] - 40, YEARS[-1] + 1):
            start = cohorts(stock.astype(float))
            start[:, 0] = random.poisson(start[1] @ cohort_rates(BIRTH_RATES) * np.array([0.512, 0.488]))
            died = random.binomial(start.astype(int), risks)
            if year in YEARS:
                people += by_cell(town, year, stock)
            if year in YEARS[:-1]:
                births.append((town, year, start[:, 0].sum()))
                deaths += [
                    (town, year, sex, count) for sex, count in zip(SEXES, died.sum(axis=1), strict=True)
                ]
            left = random.binomial((start - died).astype(int), 0.03 * moving)
            stock = (start - died - left).astype(int) + random.poisson((0.03 + gain) * moving * start)
    return rate_tables("C", 2015) | {
        TERRITORIES: [("C", "County", "county", ""), *((town, town.upper(), "town", "C") for town in SIZES)],
        POPULATION: people,
        "births:territory_id,year,births": births,
        "deaths:territory_id,year,sex,deaths": deaths,
    }
