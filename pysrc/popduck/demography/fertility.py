"""Fertility schedules: single ages from any groups, their moments, and bending them to targets.

A schedule is births per woman per year, [..., age], by age at the birth unless it says by cohort.
"""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from popduck.demography.ages import cohort_rates
from popduck.demography.arrays import OLDEST_AGE, Floats, Ints, floats, ratio, shares
from popduck.demography.graduation import graduate
from popduck.demography.roots import find_roots

FIRST_AGE, END_AGE = 15, 50
"""Births happen from the 15th birthday to the 50th."""

_SPAN = END_AGE - FIRST_AGE


def fertility_moments(rates: Floats, by_cohort: bool = False) -> tuple[Floats, Floats, Floats]:
    """Total fertility, and the mean and variance of the mother's age; NaN where there are no births."""
    age = np.arange(rates.shape[-1]) + (0.0 if by_cohort else 0.5)
    total = rates.sum(axis=-1)
    mean = ratio(rates @ age, total, np.nan)
    return total, mean, ratio(rates @ age**2, total, np.nan) - mean**2


def net_reproduction(rates: Floats, person_years: Floats, male_share: float, by_cohort: bool) -> Floats:
    """Daughters per newborn girl, from women's L(x) for one birth. Both are [..., age]."""
    women = cohort_rates(person_years) if by_cohort else person_years
    return floats((1 - male_share) * (rates * women).sum(axis=-1))


def beta_schedule(total_fertility: ArrayLike, mean_age: ArrayLike, variance: ArrayLike) -> Floats:
    """A Beta density on ages 15 to 50 with these moments, integrated over each year of age (INE 2024).

    The study of INE's method prints `b` with the first term of `a`; this is the method of moments.
    """
    mean, spread = np.broadcast_arrays(floats(mean_age), floats(variance))
    mu, v = (mean - FIRST_AGE) / _SPAN, spread / _SPAN**2
    if np.any(bad := ~((mu > 0) & (mu < 1))):
        raise ValueError(f"a mean age at birth of {mean[bad][0]:g} is not between {FIRST_AGE} and {END_AGE}")
    if np.any(bad := ~((v > 0) & (v < mu * (1 - mu)))):
        limit = (mu * (1 - mu))[bad][0] * _SPAN**2
        raise ValueError(
            f"no Beta schedule with a mean age of {mean[bad][0]:g} has a variance of {spread[bad][0]:g}:"
            f" it must be above 0 and below {limit:.1f}"
        )
    a = mu**2 * (1 - mu) / v - mu
    b = mu * (1 - mu) ** 2 / v - (1 - mu)
    edges = np.clip((np.arange(OLDEST_AGE + 2) - FIRST_AGE) / _SPAN, 0, 1)
    return floats(
        floats(total_fertility)[..., None] * np.diff(scipy.special.betainc(a[..., None], b[..., None], edges))
    )


def grown_as_beta(rates: Floats, shift: Floats, variance: float | None, by_cohort: bool) -> Floats:
    """INE 2018: move `rates` [..., age] `shift` [...] years later, and keep total fertility.

    Each age grows as it does when the Beta curve with the same moments is moved. Observed rates are no Beta
    curve, so their moments move a little more or less than the curve's. With a new `variance`, the curve is
    corrected until the rates have it.
    """
    total, mean_age, spread = fertility_moments(rates, by_cohort)
    fertile, grown = total > 0, rates.copy()
    grouping = 1 / 3 if by_cohort else 1 / 12  # what whole ages, and then cohorts, add to a variance

    def curve(mean: Floats, variance: Floats) -> Floats:
        by_age = beta_schedule(1.0, mean, variance)
        return (cohort_rates(by_age) if by_cohort else by_age)[..., : rates.shape[-1]]

    wanted = mean = (mean_age + shift)[fertile]
    width = spread[fertile] - grouping
    before = curve(mean_age[fertile], width)
    for _ in range(60 if variance else 1):
        shape = shares(rates[fertile] * ratio(curve(mean, width), before, 1.0))
        if variance:
            _, found_mean, found = fertility_moments(shape, by_cohort)
            mean, width = mean + (wanted - found_mean) / 4, width * ((variance + grouping) / found) ** 0.25
    grown[fertile] = shape * total[fertile, None]
    return grown


def fertility_schedule(rates: ArrayLike, starts: ArrayLike, ends: ArrayLike) -> Floats:
    """Single-age rates from `rates` [..., group], for groups from `starts` to `ends` inclusive.

    A group that reaches past 15 or 49, such as "under 20" or "40 and over", is taken to stop there. Births
    wholly outside those ages are moved to the nearest one, so total fertility is kept.
    """
    rates, first, last = floats(rates), np.asarray(starts), np.asarray(ends)
    low, high = np.clip(first, FIRST_AGE, END_AGE - 1), np.clip(last, FIRST_AGE, END_AGE - 1)
    outside = (last < FIRST_AGE) | (first >= END_AGE)
    years = np.where(outside, np.minimum(last - first + 1, 5), high - low + 1)
    bounds = np.unique([0, *low[~outside], *(high[~outside] + 1), FIRST_AGE, END_AGE])
    grouped = (rates * years) @ floats(
        (np.searchsorted(bounds, low, side="right") - 1)[:, None] == np.arange(len(bounds))
    )
    age = np.arange(OLDEST_AGE + 1)
    single = graduate(grouped, bounds, floats((age >= FIRST_AGE) & (age < END_AGE)))
    for _ in range(2):  # a Beta curve of the same moments gives the tails their fall
        _, mean, variance = fertility_moments(single)
        mean = np.clip(np.nan_to_num(mean, nan=30.0), 20, 42)
        single = graduate(grouped, bounds, beta_schedule(1.0, mean, np.clip(np.nan_to_num(variance), 16, 50)))
    return single


def bend_fertility(
    rates: Floats, total_fertility: ArrayLike, mean_age: ArrayLike = np.nan, by_cohort: bool = False
) -> Floats:
    """Tilt each schedule [..., age] by exp(k x) to `mean_age` [...], and scale it to `total_fertility`.

    A NaN target keeps what the schedule has. A target that no tilt reaches is a ValueError.
    """
    totals = np.where(np.isnan(floats(total_fertility)), rates.sum(axis=-1), total_fertility)
    means = np.broadcast_to(floats(mean_age), rates.shape[:-1])
    wanted = ~np.isnan(means)
    if np.any((rates.sum(axis=-1) == 0) & (totals > 0)):
        raise ValueError("a schedule with no births cannot be bent to a total fertility above 0")
    schedules, goals, tilted = rates[wanted], means[wanted], rates.copy()

    def tilt(k: Floats, row: Ints) -> Floats:
        return floats(schedules[row.astype(int)] * np.exp(k[..., None] * (np.arange(rates.shape[-1]) - 30)))

    def miss(k: Floats, row: Ints) -> Floats:
        return floats(fertility_moments(tilt(k, row), by_cohort)[1] - goals[row.astype(int)])

    if goals.size:
        rows = np.arange(len(goals))
        root = find_roots(miss, (-1.0, 1.0), rows, 1e-9)
        if not root.success.all():
            raise ValueError(f"no schedule like this has a mean age at birth of {goals[~root.success][0]:g}")
        tilted[wanted] = tilt(root.x, rows)
    return floats(shares(tilted) * totals[..., None])
