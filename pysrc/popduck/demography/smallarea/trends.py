"""Extrapolations of total population (Smith, Tayman and Swanson 2013, chapter 8).

Each returns [territory, future year], given the totals of the areas [area, future year].
"""

import numpy as np

from popduck.demography.arrays import Floats, Ints, floats, ratio
from popduck.demography.reversion import FASTEST, local_course
from popduck.demography.smallarea.history import WINDOW, History, log_size


def constant_share(history: History, areas: Floats) -> Floats:
    """Every territory keeps its share of its area."""
    return scaled_to(history, np.repeat(history.base[:, None], areas.shape[1], axis=1), areas)


def linear_exponential(history: History, leads: Ints) -> Floats:
    """Growth goes on in a straight line and decline at a constant rate (Wilson 2015). Not controlled.

    A territory that started empty has no trend.
    """
    start = window_start(history)
    span, first = history.base_year - history.years[start], history.totals[:, start]
    periods, base = ratio(leads, span), history.base[:, None]
    linear = base + (base - first[:, None]) * periods
    exponential = base * np.minimum(ratio(history.base, first, 1.0), 1.0)[:, None] ** periods
    return np.where(((first > 0) & (history.base > first))[:, None], linear, exponential)


def damped_share(history: History, areas: Floats, damping: float) -> Floats:
    """Each share goes on growing at its past rate, of which `damping` is left after each year."""
    growth, weights = relative_growth(history)
    start = window_start(history)
    pace = weighted_mean(np.clip(growth, -FASTEST, FASTEST)[:, start:], weights[:, start:])
    leads = np.arange(1, areas.shape[1] + 1)
    return grown(history, pace[:, None] * damping * faded_years(damping, leads), areas)


def lasting_share(history: History, areas: Floats, persistence: float | None) -> Floats:
    """Each share keeps a part of its past growth for good."""
    leads = local_course(
        history.pace(), history.base, history.area, history.area, areas.shape[1], persistence
    )
    gained = np.cumsum(leads.T, axis=1)
    return grown(history, np.where(gained > 0, np.log1p(np.abs(gained)), gained), areas)


def relative_growth(history: History) -> tuple[Floats, Floats]:
    """Yearly growth over that of the area between observed years, and the years that each figure covers.

    Both are [territory, interval]. Breaks, and the time before a territory is first known, cover none.
    """
    gaps = np.diff(history.years)
    growth = np.diff(log_size(history.totals), axis=1)
    around = np.diff(log_size(history.by_area(history.totals)), axis=1)[history.area]
    usable = np.logical_or.accumulate(history.known, axis=1)[:, :-1] & ~history.breaks[:, 1:]
    return (growth - around) / gaps, floats(usable * gaps)


def recency(history: History, half_life: float) -> Floats:
    """The mean weight of the years in each interval [interval], halving every `half_life` years back."""
    return np.diff(0.5 ** ((history.base_year - history.years) / half_life)) / np.diff(history.years)


def weighted_mean(values: Floats, weights: Floats) -> Floats:
    """The mean along the last axis; 0 where nothing has weight."""
    return ratio((values * weights).sum(axis=-1), weights.sum(axis=-1))


def faded_years(damping: float, leads: Ints) -> Floats:
    """1 + damping + damping² + ..., to `leads` terms: how many years' worth a fading trend adds up to."""
    return np.cumsum(damping ** np.arange(leads.max(), dtype=np.float64))[leads - 1]


def grown(history: History, growth: Floats, areas: Floats) -> Floats:
    """The base grown by the logarithmic `growth` [territory, future year], then scaled to `areas`."""
    return scaled_to(history, history.base[:, None] * np.exp(growth), areas)


def scaled_to(history: History, totals: Floats, areas: Floats) -> Floats:
    """`totals` scaled to add up to `areas`. The territories of an empty area share equally."""
    equal = 1 / np.bincount(history.area)[history.area, None]
    return ratio(totals, history.by_area(totals)[history.area], equal) * areas[history.area]


def window_start(history: History) -> int:
    """The observed year, before the base if there is one, that is nearest to the start of the window."""
    earlier = history.years[:-1]
    return int(np.abs(history.base_year - WINDOW - earlier).argmin()) if earlier.size else 0
