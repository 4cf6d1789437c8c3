"""The births and deaths that past years should have had, given their own rates and the people then alive.

A year with no count by age is worked back from the next count, so that it is not given a later year's old
people. Pyramids are [territory, sex, age], and rates are by age at the event.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import FEMALE, Bools, Floats, Ints, floats, ratio, shares
from popduck.demography.migration import migrated
from popduck.demography.residual import PastStocks

Rates = Callable[[int], Floats]
"""The rates [territory, sex, age] of a year."""

_CHILDHOOD = 15
"""Children under this age live with their parents, so they tell of past births."""
_BAND = 5
"""Counts misplace children by a year or two, so their ages are read in bands."""
SETTLED_AGE = 70
"""From here on, migration is small beside deaths."""
_PARENTS, _ELDERS = slice(20, 45), slice(55, SETTLED_AGE)
_LAST_TRACED = 95
"""A cohort past this age has too few left to be worked back."""


@dataclass(frozen=True)
class Expected:
    """The `births` [territory, year] and `deaths` [territory, sex, year] that the rates give.

    `children` and `losses` [territory, year] are what the counts show, as multiples of those, or NaN: the
    children born in that year, and the shrinking of the old cohorts. Children are read in bands of years, and
    `is_middle` marks the middle of each that may show a trend. The first count's older children do not.
    `parents_arriving` and `elders_arriving` [territory, year] are net migration per person aged 20 to 44, and
    55 to 69. `more_mothers` and `more_dying` are the shares by which that year's change in the people would
    raise its births and deaths.
    """

    births: Floats
    deaths: Floats
    children: Floats
    losses: Floats
    is_middle: Bools
    parents_arriving: Floats
    elders_arriving: Floats
    more_mothers: Floats
    more_dying: Floats

    @classmethod
    def unknown(cls, territories: int, years: int) -> "Expected":
        shape = territories, years
        children, losses, *changes = np.full((6, *shape), np.nan)
        deaths = np.zeros((territories, 2, years))
        return cls(np.zeros(shape), deaths, children, losses, np.zeros(shape, bool), *changes)


def expected(
    history: PastStocks, years: range, fertility: Rates, mortality: Rates, year_gone: float
) -> Expected:
    """For the calendar `years` before the base, of territories that all have ages in the same counts.

    People are counted when `year_gone` of a year has passed. Years are worked back to the first count, or ten
    years if that is further.
    """
    found, has_ages = Expected.unknown(len(history.totals), len(years)), np.isfinite(history.ages[0, :, 0, 0])
    if not has_ages.any():
        return found
    known = range(max(min(history.years[0], years.stop - 10), years.start), years.stop)
    closing, opening_weight = history.ages[:, np.flatnonzero(has_ages)[-1]], 0.5 + min(year_gone, 0.5)
    for year, opening in _worked_back(history, closing, known, mortality):
        at, living = year - years.start, closing + opening_weight * (opening - closing)
        bearing, risks = fertility(year)[:, FEMALE], mortality(year)
        found.births[:, at] = np.einsum("ta,ta->t", living[:, FEMALE], bearing)
        dying = living * risks
        found.deaths[..., at] = dying.sum(axis=-1)
        if year >= history.years[0]:
            change = closing - opening
            found.more_mothers[:, at] = ratio(
                np.einsum("ta,ta->t", change[:, FEMALE], bearing), found.births[:, at]
            )
            found.more_dying[:, at] = ratio(np.einsum("tsa,tsa->t", change, risks), dying.sum(axis=(1, 2)))
            gained = closing[..., 1:] - (opening - dying)[..., :-1]
            for rates, ages in ((found.parents_arriving, _PARENTS), (found.elders_arriving, _ELDERS)):
                rates[:, at] = ratio(gained[..., ages].sum(axis=(1, 2)), living[..., ages].sum(axis=(1, 2)))
        if history.years[has_ages][0] <= year < history.years[has_ages][-1]:
            old = np.s_[..., SETTLED_AGE + 1 :]
            lost = (opening[old] - closing[old]).sum(axis=(1, 2)) + opening[..., SETTLED_AGE].sum(axis=1)
            due = dying[old].sum(axis=(1, 2)) + dying[..., SETTLED_AGE].sum(axis=1) / 2
            is_broken = history.broken[:, np.searchsorted(history.years, year, "right")]
            found.losses[:, at] = np.where(is_broken, np.nan, ratio(lost, due, np.nan))
        closing = opening

    bands = sorted(_bands(history.years, has_ages, known), key=lambda pair: pair[1].start)
    middles = np.array([np.mean(band) for _, band in bands])
    shown = [
        _child_ratio(history.ages[:, at], history.years[at], band, fertility, mortality) for at, band in bands
    ]
    # Within a band, births change as they do from one band to the next.
    slopes = (
        np.gradient(np.log(floats(shown) + 0.1), middles, axis=0) if len(bands) > 1 else floats(shown) * 0
    )
    for (_, band), level, slope, middle in zip(bands, shown, slopes, middles, strict=True):
        columns = np.array(band) - years.start
        tilt = np.outer(np.clip(np.nan_to_num(slope), -0.05, 0.05), band - middle)
        found.children[:, columns] = level[:, None] * (1 + tilt)
        found.is_middle[:, columns[len(band) // 2]] = band.stop >= history.years[has_ages][0]
    return found


def _bands(count_years: Ints, has_ages: Bools, years: range) -> Iterator[tuple[int, range]]:
    """Runs of birth `years`, each with the index of the first count by age that comes after it."""
    since = years.start
    for column in np.flatnonzero(has_ages).tolist():
        year = int(count_years[column])
        for end in range(year, max(since, year - _CHILDHOOD), -_BAND):
            yield column, range(max(end - _BAND, since), end)
        since = max(year, since)


def _child_ratio(people: Floats, year: int, born: range, fertility: Rates, mortality: Rates) -> Floats:
    """[territory]: the children `born` in those years, over those that the rates give their mothers."""
    due, rates = np.zeros(len(people)), mortality(born[len(born) // 2]).mean(axis=1)[:, :_CHILDHOOD]
    # Most infants who die do so within weeks, so the first year counts nearly in full.
    survival = np.exp(
        rates / 2 - np.cumsum(rates, axis=1) - 0.4 * rates[:, :1] * (np.arange(_CHILDHOOD) == 0)
    )
    for age in (year - 1 - each for each in born):
        mothers = (people[:, FEMALE, age:-1] + people[:, FEMALE, age + 1 :]) / 2
        bearing = fertility(year - 1 - age)[:, FEMALE, : mothers.shape[1]]
        due += np.einsum("ta,ta->t", mothers, bearing) * survival[:, age]
    return ratio(people[..., year - born.stop : year - born.start].sum(axis=(1, 2)), due, np.nan)


def _worked_back(
    history: PastStocks, people: Floats, years: range, mortality: Rates
) -> Iterator[tuple[int, Floats]]:
    """Each year's pyramid, from the last to the first, given the `people` at the end.

    Going back, it moves in equal steps to the count before: by age if that has ages, and else in its total.
    Before the first count, migration may have kept it as it is, so it goes back at half the pace.
    """
    rows, aged = np.arange(len(people)), np.flatnonzero(np.isfinite(history.ages[0, :, 0, 0]))
    age_years, growth = history.years[aged], _growth_of_the_old(people, mortality(years[-1]))
    for year in reversed(years):
        before = int(np.searchsorted(age_years, year, "right")) - 1
        if year in age_years:
            people = history.ages[:, aged[before]]
        else:
            size, since = people.sum(axis=(1, 2)), age_years[age_years > year].min(initial=years.stop)
            later = people
            people = _year_younger(people, mortality(year), _LAST_TRACED - min(since - year, 30), growth)
            if before >= 0:
                people += (history.ages[:, aged[before]] - people) / (year - age_years[before] + 1)
            is_counted = np.isfinite(history.totals) & (history.years <= year)
            last = (is_counted * np.arange(len(history.years))).argmax(axis=1)
            wanted = size + (history.totals[rows, last] - size) / np.maximum(
                year - history.years[last] + 1, 1
            )
            has_count = np.asarray(is_counted.any(axis=1))
            people = np.where(has_count[:, None, None], people, (people + later) / 2)
            wanted = np.where(has_count, wanted, people.sum(axis=(1, 2)))
            people = shares(migrated(people, wanted), (1, 2)) * wanted[:, None, None]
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
