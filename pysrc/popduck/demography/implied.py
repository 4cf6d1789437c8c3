"""Rough rates from stocks alone, for a study that has no mortality or fertility by age."""

import numpy as np
import scipy

from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, OLDEST_AGE, Floats, Ints, floats
from popduck.demography.fertility import beta_schedule
from popduck.demography.graduation import AGEING_RATE
from popduck.demography.mortality import cohort_mortality

MEAN_AGE, VARIANCE = 30.0, 32.0
"""The assumed timing of births, which matters little once the level is fitted to the children."""

_SETTLED_AGE = 70
"""From here on migration is small beside deaths."""


def implied_mortality(years: Ints, stocks: Floats) -> Floats:
    """Gompertz death rates [age] under which the old of one sex survive as in `stocks` [year, age]."""
    curve = np.exp(AGEING_RATE * (np.arange(OLDEST_AGE + 1) - 80.0))

    def miss(log_level: float) -> float:
        survival, gap = 1 - cohort_mortality(np.exp(log_level) * curve), 0.0
        for opening, closing, span in zip(stocks[:-1], stocks[1:], np.diff(years), strict=True):
            for _ in range(span):
                opening = cohorts(opening) * survival
            gap += (opening - closing)[_SETTLED_AGE + span // 2 :].sum()
        return abs(gap)

    return floats(
        np.exp(scipy.optimize.minimize_scalar(miss, bounds=(-4.5, -1.0), options={"xatol": 1e-6}).x) * curve
    )


def implied_fertility(stock: Floats) -> Floats:
    """Birth rates [age] under which the women of `stock` [sex, age] would have borne its children under 5."""
    timing = beta_schedule(1.0, MEAN_AGE, VARIANCE)
    expected = sum(timing[: OLDEST_AGE + 1 - age] @ stock[FEMALE, age:] for age in range(5))
    return timing * (stock[:, :5].sum() / expected if expected else 0.0)
