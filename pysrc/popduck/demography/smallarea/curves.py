"""The geometric and logistic curves of total population (the study of INE's method, section 2.1).

Each returns [territory, future year], not controlled.
"""

import numpy as np

from popduck.demography.arrays import Floats, Ints, floats, ratio
from popduck.demography.reversion import FASTEST
from popduck.demography.smallarea.history import History
from popduck.demography.smallarea.trends import window_start

_PACES = np.log([1e-3, 1.0])
"""The range of the logistic's r that is searched."""
_POINTS, _ZOOMS = 21, 5


def geometric(history: History, leads: Ints) -> Floats:
    """P (1 + r)^h, at the mean rate of the last ten years. A territory that started empty has no trend."""
    start = window_start(history)
    span = max(history.base_year - history.years[start], 1)
    yearly = ratio(history.base, history.totals[:, start], 1.0) ** (1 / span)
    return floats(history.base[:, None] * np.clip(yearly, 1 - FASTEST, 1 + FASTEST)[:, None] ** leads)


def logistic(history: History, leads: Ints) -> Floats:
    """K / (1 + c exp(-r t)), through the base and fitted to every count. Growth or decline levels off.

    With P the base and b = 1 - P / K, it is P / (1 + b (exp(-r t) - 1)). For a given r, b is a least-squares
    slope; at b = 1 there is no ceiling. Under three counts fix no such curve, and take the geometric one.
    """
    known = history.known & (history.totals > 0) & (history.base[:, None] > 0)
    size = ratio(history.totals, history.base[:, None]) * known
    elapsed = history.years - history.base_year

    def fit(log_pace: Floats) -> tuple[Floats, Floats]:
        """b, and the sum of squared relative errors. [territory]"""
        x = size * np.expm1(np.minimum(-np.exp(log_pace)[:, None] * elapsed, 200))
        y = known - size
        b = np.minimum(ratio((x * y).sum(axis=1), (x * x).sum(axis=1)), 1.0)
        return b, ((y - b[:, None] * x) ** 2).sum(axis=1)

    best, reach = np.full(len(size), _PACES.mean()), np.ptp(_PACES) / 2
    for _ in range(_ZOOMS):
        tried = np.clip(best + reach * np.linspace(-1, 1, _POINTS)[:, None], *_PACES)
        errors = np.stack([fit(row)[1] for row in tried])
        best, reach = tried[errors.argmin(axis=0), np.arange(len(size))], reach * 2 / (_POINTS - 1)
    share = 1 + fit(best)[0][:, None] * np.expm1(-np.exp(best)[:, None] * leads)
    growth = np.clip(ratio(1.0, share, np.inf), (1 - FASTEST) ** leads, (1 + FASTEST) ** leads)
    is_fitted = known.sum(axis=1, keepdims=True) >= 3
    return np.where(is_fitted, history.base[:, None] * growth, geometric(history, leads))
