"""Moving values between ages at an event, cohort ages and age groups.

A cohort's age is the one it reaches on 31 December: 0 for those born in the year.
"""

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import SEXES, Floats, Ints


def cohorts(population: Floats) -> Floats:
    """S(x) = P(x-1), with the open age taking P(w-1) + P(w). S(0), the births, is left at 0. [..., age]"""
    start = np.empty_like(population)
    start[..., 0] = 0.0
    start[..., 1:] = population[..., :-1]
    start[..., -1] += population[..., -1]
    return start


def last_cohorts(population: Floats) -> Floats:
    """As `cohorts`, with last year's babies standing in for those still to be born."""
    start = cohorts(population)
    start[..., 0] = population[..., 0]
    return start


def cohort_counts(by_event_age: Floats) -> Floats:
    """Events by cohort: half of those at each age belong to each of its two cohorts. [..., age]"""
    return (by_event_age + cohorts(by_event_age)) / 2


def cohort_rates(by_event_age: Floats) -> Floats:
    """Rates by cohort, as the mean of two adjacent ages; the newborn are exposed for half a year."""
    rates = by_event_age / 2
    rates[..., 1:] += by_event_age[..., :-1] / 2
    return rates


def event_rates(by_cohort: Floats) -> Floats:
    """Rates by age at the event, as the mean of the two cohorts that pass through it. [..., age]"""
    rates = by_cohort / 2
    rates[..., :-1] += by_cohort[..., 1:] / 2
    rates[..., 0] += by_cohort[..., 0] / 2
    rates[..., -1] = by_cohort[..., -1]
    return rates


def close_at(counts: Floats, open_age: int) -> Floats:
    """Counts with everyone of `open_age` and over in the last group. [..., age]"""
    if counts.shape[-1] == open_age + 1:
        return counts
    return np.add.reduceat(counts, np.arange(open_age + 1), axis=-1)


def spread(count: float, like: Floats, sex: str | None, first: int | None, last: int | None) -> Floats:
    """The people of one sex and age group, over its cells in proportion to `like` [..., sex, age].

    None stands for both sexes, and for no limit of age.
    """
    age = np.arange(like.shape[-1])
    in_ages = (age >= min(first or 0, age[-1])) & (age <= (age[-1] if last is None else last))
    weights = (like + 1e-12) * np.outer([sex in (None, each) for each in SEXES], in_ages)
    return np.asarray(count * weights / weights.sum())


def group_of_age(starts: ArrayLike, ages: int) -> Ints:
    """For each single age, the index of the group it falls in; `starts` are the groups' first ages."""
    return np.searchsorted(np.asarray(starts), np.arange(ages), side="right") - 1


SUMMARY_AGES = (5, 10, 15, 16, 25, 30, 40, 50, 55, 65, 85)
"""The bounds of the age bands that indicators use."""

BROAD_AGES = {"school": (5, 14), "working": (15, 64), "old": (65, None)}
"""First and last age of the groups that have ranges. Five-year groups give these exactly."""


def age_summary(population: Floats) -> dict[str, Floats]:
    """The sums that indicators need, from a population [..., age].

    They are the people under each of `SUMMARY_AGES` and in each of `BROAD_AGES`, and their
    years of age, Σ (x + ½) P(x).
    """
    age = np.arange(population.shape[-1])
    weights = {f"under_{bound}": age < bound for bound in SUMMARY_AGES} | {"years_of_age": age + 0.5}
    weights |= {name: (age >= first) & (age <= (last or age)) for name, (first, last) in BROAD_AGES.items()}
    sums = population.reshape(-1, len(age)) @ np.column_stack([*weights.values()])
    return dict(zip(weights, sums.T.reshape(-1, *population.shape[:-1]), strict=True))


def median_age(population: Floats) -> Floats:
    """The age that halves the population, interpolated within the year; NaN if it is empty. [..., age]"""
    below = np.cumsum(population, axis=-1)
    half = below[..., -1:] / 2
    age = np.argmax(below >= half, axis=-1, keepdims=True)
    at_age = np.take_along_axis(population, age, axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        median: Floats = age + 1 - (np.take_along_axis(below, age, axis=-1) - half) / at_age
    return median[..., 0]
