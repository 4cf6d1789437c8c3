"""A fictional region whose territories each keep a growth rate of their own, with noise."""

import numpy as np

from popduck.demography.smallarea import AreaFutures, observed

YEARS = np.arange(2000, 2021)
PYRAMID = np.exp(-((np.arange(101) / 80) ** 4)) / np.exp(-((np.arange(101) / 80) ** 4)).sum() / 2


def region(territories=24, areas=3, drift=0.01, noise=0.005, seed=0):
    """Totals [territory, year], ages [territory, year, sex, age] and area [territory]."""
    random = np.random.default_rng(seed)
    growth = random.normal(0, drift, (territories, 1)) + random.normal(0, noise, (territories, len(YEARS)))
    totals = np.exp(random.uniform(5, 11, (territories, 1)) + growth.cumsum(axis=1))
    ages = PYRAMID * random.uniform(0.8, 1.2, (territories, len(YEARS), 2, 101))
    ages *= (totals / ages.sum(axis=(2, 3)))[..., None, None]
    return totals, ages, np.arange(territories) % areas


def history_to(year, totals, ages, area, **more):
    past = year >= YEARS
    with_ages = {} if ages is None else {"age_years": YEARS[past], "ages": ages[:, past]}
    return observed(YEARS[past], totals[:, past], area, **with_ages, **more)


def outturn(year, totals, ages, area):
    def summed(values):
        return np.stack([values[area == each][:, year < YEARS].sum(axis=0) for each in np.unique(area)])

    return AreaFutures(int(YEARS[-1]), summed(totals), None if ages is None else summed(ages))
