"""Rolling origins: projections from earlier years, to be compared with what the history shows next."""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints
from popduck.demography.smallarea.contract import AreaFutures
from popduck.demography.smallarea.history import History, log_size

LAGS = (1, 2, 3, 5, 7, 10, 15)
"""How many years before the base the origins lie, or the observed years nearest to that."""
HALF_LIFE = 6.0
SAMPLE = 2_000
"""About how many territories the trials use."""


@dataclass(frozen=True, eq=False)
class Trial:
    """One origin: what was known then, the areas as they turned out, and the territories likewise.

    `found` and `usable` are [territory, observed year after the origin], `leads` years after it.
    """

    past: History
    control: AreaFutures
    leads: Ints
    found: Floats
    usable: Bools

    def weights(self, leads: Ints) -> Floats:
        """How much each of `leads` counts: the same for every origin in all, but halving as periods age."""
        age = self.leads[-1] - leads / 2
        weights: Floats = 0.5 ** (age / HALF_LIFE) / max(len(leads), 1)
        return weights

    def errors(self, totals: Floats) -> Floats:
        """Logarithmic errors, shaped like `found`, of projected `totals` [territory, future year]."""
        return log_size(totals[:, self.leads - 1]) - log_size(self.found)


def trials(history: History) -> list[Trial]:
    """The trials that a history allows, oldest first. None looks past the base year."""
    earlier = history.years[:-1]
    if not earlier.size:
        return []
    origins = {int(earlier[np.abs(history.base_year - lag - earlier).argmin()]) for lag in LAGS}
    found = [_trial(history, origin) for origin in sorted(origins)]
    return [trial for trial in found if trial.usable.any()]


def _trial(history: History, origin: int) -> Trial:
    past, later = history.until(origin), history.years > origin
    control = _outturn(history, origin)
    measured = history.known[:, later] & (np.cumsum(~history.breaks[:, later], axis=1) > 0)
    usable = measured & (past.known[:, -1] & (past.base > 0))[:, None]
    return Trial(past, control, history.years[later] - origin, history.totals[:, later], usable)


def _outturn(history: History, origin: int) -> AreaFutures:
    """The areas as observed after `origin`, with totals interpolated over any gap."""
    years = np.arange(origin + 1, history.base_year + 1)
    totals = np.array([np.interp(years, history.years, area) for area in history.by_area(history.totals)])
    if origin not in history.age_years:
        return AreaFutures(history.base_year, totals)
    first = int((history.age_years <= origin).sum())
    ages = np.full((*totals.shape, *history.ages.shape[2:]), np.nan)
    ages[:, history.age_years[first:] - origin - 1] = history.by_area(history.ages[:, first:])
    return AreaFutures(history.base_year, totals, ages)
