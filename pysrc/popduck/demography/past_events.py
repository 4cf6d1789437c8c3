"""The births and deaths that past years should have had, given their own rates and the people then alive.

A year with no count by age is worked back from the next count, so that it is not given a later year's old
people. Pyramids are [territory, sex, age], and rates are by age at the event.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import FEMALE, Bools, Floats, Ints, floats, ratio, shares
from popduck.demography.migration import migrated
from popduck.demography.residual import History

Rates = Callable[[int], Floats]
"""The rates [territory, sex, age] of a year."""

CHILDHOOD = 15
"""Children under this age live with their parents, so they tell of past births."""
_BAND = 5
"""Counts misplace children by a year or two, so their ages are read in bands."""
_SETTLED_AGE = 70
"""From here on, migration is small beside deaths."""
_LAST_TRACED = 95
"""A cohort past this age has too few left to be worked back."""


@dataclass(frozen=True)
class Expected:
    """The `births` [territory, year] and `deaths` [territory, sex, year] that the rates give.

    `children` and `losses` [territory, year] are what the counts show, as multiples of those, or NaN: the
    children born in that year, and the shrinking of the old cohorts.
    """

    births: Floats
    deaths: Floats
    children: Floats
    losses: Floats


def expected(
    history: History, years: range, fertility: Rates, mortality: Rates, year_gone: float
) -> Expected:
    """For the calendar `years` before the base. People are counted when `year_gone` of a year has passed."""
    size, opening_weight = len(history.totals), 0.5 + min(year_gone, 0.5)
    births, losses = np.zeros((2, size, len(years)))
    deaths, counted = np.zeros((size, 2, len(years))), np.isfinite(history.ages[:, :, 0, 0])
    closing = np.nan_to_num(history.ages[np.arange(size), _latest(counted)[:, -1]])
    is_followed = np.logical_or.accumulate(counted, axis=1)[:, :-1] & ~history.broken[:, 1:]
    for year, opening in _worked_back(history, closing, years, mortality):
        at, rates = year - years.start, mortality(year)
        living = closing + opening_weight * (opening - closing)
        births[:, at] = np.einsum("ta,ta->t", living[:, FEMALE], fertility(year)[:, FEMALE])
        dying = living * rates
        deaths[..., at] = dying.sum(axis=-1)
        lost = opening[..., _SETTLED_AGE:].sum(axis=(1, 2)) - closing[..., _SETTLED_AGE + 1 :].sum(
            axis=(1, 2)
        )
        due = dying[..., _SETTLED_AGE:].sum(axis=(1, 2)) - dying[..., _SETTLED_AGE].sum(axis=1) / 2
        column = int(np.searchsorted(history.years, year, "right")) - 1
        is_seen = is_followed[:, column] if column >= 0 else False
        losses[:, at], closing = np.where(is_seen, ratio(lost, due, np.nan), np.nan), opening

    children = np.full_like(births, np.nan)
    for column, band in bands(history.years, np.asarray(counted.any(axis=0)), years):
        found = _child_ratio(history.ages[:, column], history.years[column], band, fertility, mortality)
        children[:, band.start - years.start : band.stop - years.start] = found[:, None]
    return Expected(births, deaths, children, losses)


def bands(count_years: Ints, has_ages: Bools, years: range) -> Iterator[tuple[int, range]]:
    """Runs of birth `years`, each with the index of the first count by age that comes after it."""
    since = years.start
    for column in np.flatnonzero(has_ages).tolist():
        year = int(count_years[column])
        for end in range(year, max(since, year - CHILDHOOD), -_BAND):
            yield column, range(max(end - _BAND, since), end)
        since = max(year, since)


def _child_ratio(people: Floats, year: int, born: range, fertility: Rates, mortality: Rates) -> Floats:
    """[territory]: the children `born` in those years, over those that the rates give their mothers."""
    due, rates = np.zeros(len(people)), mortality(born[len(born) // 2]).mean(axis=1)[:, :CHILDHOOD]
    # Most infants who die do so within weeks, so the first year counts nearly in full.
    survival = np.exp(rates / 2 - np.cumsum(rates, axis=1) - 0.4 * rates[:, :1] * (np.arange(CHILDHOOD) == 0))
    for age in (year - 1 - each for each in born):
        mothers = (people[:, FEMALE, age:-1] + people[:, FEMALE, age + 1 :]) / 2
        bearing = fertility(year - 1 - age)[:, FEMALE, : mothers.shape[1]]
        due += np.einsum("ta,ta->t", mothers, bearing) * survival[:, age]
    return ratio(people[..., year - born.stop : year - born.start].sum(axis=(1, 2)), due, np.nan)


def _latest(known: Bools) -> Ints:
    """[territory, count]: the last count up to each that is `known`, or -1."""
    return np.maximum.accumulate(np.where(known, np.arange(known.shape[1]), -1), axis=1)


def _worked_back(
    history: History, people: Floats, years: range, mortality: Rates
) -> Iterator[tuple[int, Floats]]:
    """Each year's pyramid, from the last to the first, given the `people` at the end.

    Going back, it moves in equal steps to the count before, by age if that has ages and else in its total.
    """
    rows, has_ages = np.arange(len(people)), np.isfinite(history.ages[:, :, 0, 0]).any(axis=0)
    with_ages, with_total = (
        _latest(np.isfinite(each)) for each in (history.ages[:, :, 0, 0], history.totals)
    )

    growth = _growth_of_the_old(people, mortality(years[-1]))

    def steps(before: Ints, year: int) -> Floats:
        return floats(np.where(before >= 0, 1 / np.maximum(year - history.years[before] + 1, 1), 0.0))

    for year in reversed(years):
        column = int(np.searchsorted(history.years, year, "right")) - 1
        aged, totalled = (
            each[:, column] if column >= 0 else rows * 0 - 1 for each in (with_ages, with_total)
        )
        pull, earlier = steps(aged, year), np.nan_to_num(history.ages[rows, aged])
        if (pull < 1).any():
            size, since = people.sum(axis=(1, 2)), history.years[has_ages & (history.years > year)]
            oldest = _LAST_TRACED - min(since.min(initial=years.stop) - year, 30)
            people = _year_younger(people, mortality(year), oldest, growth)
            earlier = people + pull[:, None, None] * (earlier - people)
            wanted = size + steps(totalled, year) * (history.totals[rows, totalled] - size)
            wanted = np.where(totalled >= 0, wanted, earlier.sum(axis=(1, 2)))
            earlier = shares(migrated(earlier, wanted), (1, 2)) * wanted[:, None, None]
        people = earlier
        yield year, people


def _growth_of_the_old(people: Floats, rates: Floats) -> Floats:
    """[territory, 1, 1]: the growth at which a stable population has as few people over 85 as these."""
    alive = np.exp(-np.cumsum(rates[..., 65:95], axis=-1))
    younger, older = (
        (people[..., 65:95][ages].sum(axis=(1, 2)) + 1) / alive[ages].sum(axis=(1, 2))
        for ages in (np.s_[..., :15], np.s_[..., 20:])
    )
    return floats(np.clip(np.log(younger / older) / 17, 0.0, 0.05)[:, None, None])


def _year_younger(people: Floats, rates: Floats, oldest: int, growth: Floats) -> Floats:
    """Reverse survival up to the `oldest` age, and a stable population of this `growth` beyond it."""
    younger, risk = np.empty_like(people), np.minimum((rates[..., :-1] + rates[..., 1:]) / 2, 0.7)
    younger[..., : oldest + 1] = people[..., 1 : oldest + 2] * np.exp(risk[..., : oldest + 1])
    left = np.exp(-np.cumsum(risk[..., oldest - 4 :] + growth, axis=-1))
    start = ratio(younger[..., oldest - 3 : oldest + 1].sum(axis=-1), left[..., :4].sum(axis=-1))
    younger[..., oldest + 1 :] = start[..., None] * left[..., 4:]
    return younger
