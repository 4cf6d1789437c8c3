"""INE's extrapolations of fertility and mortality, and paths through target values."""

from itertools import product

import numpy as np
import scipy
from scipy.special import expit

from popduck.demography.arrays import Floats, floats
from popduck.demography.lifetable import life_table
from popduck.demography.smoothing import moving_average

FADE_YEARS = {"male": 40, "female": 20}
"""How long the last observation's distance from the logistic curve takes to vanish (INE 2018)."""


def _line(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The least-squares slope of `y` [point, ...] on `x` [point], and the mean of `y`."""
    centred = x - x.mean()
    return floats(np.tensordot(centred, y, 1) / max(centred @ centred, 1e-12)), y.mean(axis=0)


def logarithmic_fertility(years: Floats, rates: Floats, future: Floats) -> Floats:
    """INE 2016: f = a + b ln(t - t1 + 3) on the last four years of `rates` [year, age], carried on from
    the last observed value and never below 0. Returns [future year, age].
    """
    years, rates = years[-4:], rates[-4:]
    slope, _ = _line(np.log(years - years[0] + 3), rates)
    elapsed = np.log((future - years[0] + 3) / (years[-1] - years[0] + 3))
    return floats(np.maximum(rates[-1] + slope * elapsed[:, None], 0.0))


def exponential_mortality(years: Floats, rates: Floats, future: Floats, sex: str) -> Floats:
    """INE 2016: ln q linear in time over the last ten years of death `rates` [year, age], the slopes smoothed
    twice over five ages, age 0 apart. Returns death rates [future year, age].
    """
    years, rates = years[-10:], rates[-10:]
    risks = life_table(rates, sex=sex).qx
    risks[:, -1] = -np.expm1(-rates[:, -1])
    # A year with no deaths at some age has no logarithm, and takes that age's mean.
    slope, mean = _line(years, np.log(np.maximum(np.where(risks > 0, risks, risks.mean(axis=0)), 1e-9)))
    slope[1:] = moving_average(slope[1:], 2)
    projected = np.minimum(np.exp(mean + slope * (future - years.mean())[:, None]), 0.99)
    return life_table(probabilities=projected, sex=sex).mx


def logistic_life_expectancy(
    years: Floats, observed: Floats, future: Floats, fade: float, limit: float | None = None
) -> Floats:
    """INE 2018: ln((max - e0) / (e0 - min)) linear in time, with `limit` as max and the min that fits best.

    With no `limit`, the max that fits best is taken too, from 2 to 15 years above the highest observed.
    The study of INE's method omits the logarithm, and prints max + min for max - min.
    """
    if limit is not None and limit <= observed.max():
        raise ValueError(f"life_expectancy_limit {limit:g} is not above the observed {observed.max():.2f}")
    limits = observed.max() + np.arange(2, 15.5, 0.5) if limit is None else [limit]
    high, low = np.array(list(product(limits, np.linspace(0, observed.min() - 0.1, 200)))).T
    slope, mean = _line(years, np.log((high - observed[:, None]) / (observed[:, None] - low)))

    def curve(when: Floats) -> Floats:
        return floats(low + (high - low) * expit(-(mean + slope * (when - years.mean())[:, None])))

    residuals = observed[:, None] - curve(years)
    best = (residuals**2).sum(axis=0).argmin()
    return floats(
        curve(future)[:, best] + residuals[-1, best] * np.maximum(1 - (future - years[-1]) / fade, 0)
    )


def smoothed_rates(rates: Floats) -> Floats:
    """Death rates [..., age] smoothed twice over five ages, the first and the open age apart."""
    smoothed = rates.copy()
    smoothed[..., 1:-1] = moving_average(rates[..., 1:-1], 2)
    return smoothed


def path_through(years: Floats, values: Floats, wanted: Floats, rounded: bool = False) -> Floats:
    """Straight lines through the points, level before the first and after the last.

    `rounded` eases the two years on each side of a corner, and still passes through the corner itself.
    """
    line = np.interp(wanted, years, values)
    near = np.abs(wanted[:, None] - years[1:-1]).min(axis=1, initial=9) <= 2
    eased = near & ~np.isin(wanted, years) & (wanted > years[0]) & (wanted < years[-1])
    if rounded and eased.any():
        kept = np.union1d(wanted[~eased], years)
        line[eased] = scipy.interpolate.PchipInterpolator(kept, np.interp(kept, years, values))(wanted[eased])
    return floats(line)
