"""INE's extrapolations of fertility and mortality, and paths through target values."""

import numpy as np
import scipy

from popduck.demography.arrays import Floats, floats
from popduck.demography.lifetable import LifeTable, life_table
from popduck.demography.smoothing import moving_average

FADE_YEARS = {"male": 40, "female": 20}
"""How long the last observation's distance from the logistic curve takes to vanish (INE 2018)."""

EXPECTED_LIFE = {"male": 86.0, "female": 90.0}
"""The life expectancy that INE's projection of 2024 reaches after 50 years."""

EXPECTED_GAIN = {"male": 4.9, "female": 3.8}
"""The years of life that INE's projection of 2020 adds in 50 years."""

HEADROOM = 1.0
"""The logistic never reaches its limit. On Spain's history it is this many years short after 50 years."""


def _line(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The least-squares slope of `y` [point, ...] on `x` [point], and the mean of `y`."""
    centred = x - x.mean()
    return floats(np.tensordot(centred, y, 1) / max(centred @ centred, 1e-12)), y.mean(axis=0)


def _logarithmic(years: Floats, values: Floats, future: Floats) -> Floats:
    """a + b ln(t - t1 + 3) fitted to `values` [year, age], and carried on from the last of them."""
    slope, _ = _line(np.log(years - years[0] + 3), values)
    elapsed = np.log((future - years[0] + 3) / (years[-1] - years[0] + 3))
    return floats(values[-1] + slope * elapsed[:, None])


def logarithmic_fertility(years: Floats, rates: Floats, future: Floats) -> Floats:
    """INE 2016: birth rates [future year, age] on the logarithmic trend of the last four years.

    `rates` is [year, age]. No result is below 0.
    """
    return np.maximum(_logarithmic(years[-4:], rates[-4:], future), 0.0)


def exponential_mortality(years: Floats, rates: Floats, future: Floats, sex: str) -> LifeTable:
    """INE 2016: the life tables [future year, age] that follow from death `rates` [year, age].

    ln q is linear in time over the last ten years, with the slopes smoothed twice over five ages, age 0
    apart. a(x) follows the logarithmic trend of the last nine. In the open age it is the life expectancy
    there, which few deaths make erratic, so it stays between half and twice its recent median.
    """
    years, past = years[-10:], life_table(rates[-10:], sex=sex)
    risks = past.qx[:, :-1]
    # A year with no deaths at some age has no logarithm, and takes that age's mean.
    slope, mean = _line(years, np.log(np.maximum(np.where(risks > 0, risks, risks.mean(axis=0)), 1e-9)))
    slope[1:] = moving_average(slope[1:], 2)
    qx = np.minimum(np.exp(mean + slope * (future - years.mean())[:, None]), 0.99)
    ax, usual = _logarithmic(years[-9:], past.ax[-9:], future), np.median(past.ax[-9:], axis=0)
    ax = np.clip(ax, usual / 2, usual * 2)
    ax[:, :-1] = np.minimum(ax[:, :-1], 1.0)
    return life_table(probabilities=np.column_stack([qx, np.ones(len(qx))]), ax=ax)


def life_expectancy_limit(observed: Floats, sex: str, aim: float | None = None) -> float:
    """A limit for the logistic, just above the life expectancy that is the `aim` for the long run.

    The default aim is INE's own, or INE's gain on the highest `observed` where that is more.
    """
    best = float(observed.max())
    return max(aim or max(EXPECTED_LIFE[sex], best + EXPECTED_GAIN[sex]), best) + HEADROOM


def logistic_life_expectancy(
    years: Floats, observed: Floats, future: Floats, fade: float, limit: float
) -> Floats:
    """INE 2018: ln((max - e0) / (e0 - min)) linear in time, with `limit` as max and the min that fits best.

    The study of INE's method omits the logarithm, and prints max + min for max - min.
    """
    if limit <= observed.max():
        raise ValueError(f"life_expectancy_limit {limit:g} is not above the observed {observed.max():.2f}")
    low = np.linspace(0, observed.min() - 0.1, 200)
    slope, mean = _line(years, np.log((limit - observed[:, None]) / (observed[:, None] - low)))

    def curve(when: Floats) -> Floats:
        return floats(
            low + (limit - low) * scipy.special.expit(-(mean + slope * (when - years.mean())[:, None]))
        )

    residuals = observed[:, None] - curve(years)
    best = (residuals**2).sum(axis=0).argmin()
    return floats(
        curve(future)[:, best] + residuals[-1, best] * np.maximum(1 - (future - years[-1]) / fade, 0)
    )


def tables_between(first: LifeTable, last: LifeTable, progress: Floats) -> LifeTable:
    """INE 2018: the tables [year, age] whose q(x) and a(x) have come `progress` [year] of the way."""
    qx, ax = (a + (b - a) * progress[:, None] for a, b in ((first.qx, last.qx), (first.ax, last.ax)))
    return life_table(probabilities=qx, ax=ax)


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
