"""Standard rates fitted to a study that has no mortality or fertility by age."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, OLDEST_AGE, Floats, Ints, floats, ratio, shares
from popduck.demography.calibration import INCOMPLETE
from popduck.demography.mortality import cohort_mortality
from popduck.demography.past_events import SETTLED_AGE

_LEVELS = (45.0, 90.0)
"""The lowest and highest level of mortality that is tried."""


@dataclass(frozen=True)
class Standards:
    """The standard schedules, for a study that has no rates of its own.

    `mortality` [level, sex, age] has death rates at the life expectancies `levels`, and `fall` [sex, age] the
    yearly fall of their logarithms. `fertility` [level, age] has the birth rates of countries whose life
    expectancy is `life_expectancy` [level].
    """

    levels: Floats
    mortality: Floats
    fall: Floats
    fertility: Floats
    life_expectancy: Floats

    def death_rates(self, level: float) -> Floats:
        """[sex, age], between the standard tables. Above them, the last is moved along `fall`."""
        near = min(level, self.levels[-1])
        above = max(int(np.searchsorted(self.levels, near)), 1)
        (low, high), logs = self.levels[above - 1 : above + 1], np.log(self.mortality[above - 1 : above + 1])
        logs = logs[0] + (logs[1] - logs[0]) * (near - low) / (high - low)
        return floats(np.exp(logs - 5 * (level - near) * self.fall))  # five years gain about one of life


def implied_mortality(years: Ints, stocks: Floats, death_rate: float | None, standards: Standards) -> Floats:
    """Death rates [sex, age] in the year before the last of `stocks` [year, sex, age].

    Their level gives the crude `death_rate`, if that is known and not far too low. Otherwise it gives each
    sex's survival at old ages between the stocks; and with only one stock, it is that of countries with the
    same fertility.
    """
    deaths = (death_rate or 0.0) * stocks[-1].sum()
    registered = standards.death_rates(
        _best(lambda at: np.vdot(standards.death_rates(at), stocks[-1]) - deaths)
    )
    if death_rate and len(years) == 1:
        return registered
    if len(years) == 1:
        total = implied_fertility(stocks[-1], standards.death_rates(standards.levels[-1]), standards).sum()
        level = np.interp(total, standards.fertility.sum(axis=1), standards.life_expectancy)
        return standards.death_rates(float(level))

    def survivors_over(level: float, sex: int) -> float:
        back = years[-1] - 1 - np.arange(years[0], years[-1])
        rates = standards.death_rates(level)[sex] * np.exp(np.outer(back, standards.fall[sex]))
        survival, gap = iter(1 - cohort_mortality(rates)), 0.0
        for opening, closing, span in zip(stocks[:-1, sex], stocks[1:, sex], np.diff(years), strict=True):
            for _ in range(span):
                opening = cohorts(opening) * next(survival)
            gap += (opening - closing)[SETTLED_AGE + span // 2 :].sum()
        return gap

    surviving = np.stack([standards.death_rates(_best(survivors_over, sex))[sex] for sex in range(2)])
    return registered if deaths > INCOMPLETE * np.vdot(surviving, stocks[-1]) else surviving


def implied_fertility(stock: Floats, mortality: Floats, standards: Standards) -> Floats:
    """Birth rates [age] under which the women of `stock` [sex, age] would have borne its children under 5."""
    totals = np.array([implied_total(stock, mortality, rates) for rates in standards.fertility])
    nearest = np.abs(totals - standards.fertility.sum(axis=1)).argmin()
    return floats(shares(standards.fertility[nearest]) * totals[nearest])


def implied_total(stock: Floats, mortality: Floats, pattern: Floats) -> float:
    """The children per woman that give those children, with births at the ages of `pattern`."""
    births = (stock[:, :5] / np.cumprod(1 - cohort_mortality(mortality)[:, :5], axis=1)).sum()
    timing = shares(pattern)
    return float(ratio(births, sum(timing[: OLDEST_AGE + 1 - age] @ stock[FEMALE, age:] for age in range(5))))


def _best(miss: Callable[..., float], *arguments: int) -> float:
    found = scipy.optimize.minimize_scalar(lambda level: abs(miss(level, *arguments)), bounds=_LEVELS)
    return float(found.x)
