"""Splits the difference between two projections of the same territories by its causes.

A difference in a rate is applied to the mean of the two populations, and the people that it adds are carried
on by the mean of the two sets of rates. So the result does not depend on the order of the causes.
It stands in for changing one thing at a time, and needs only a single pass.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, Floats, ratio

CAUSES = ("base", "fertility", "mortality", "migration")
_BASE, _FERTILITY, _MORTALITY, _MIGRATION = range(4)


@dataclass(frozen=True)
class Accounts:
    """A projection's results. `mortality` and `fertility` need give only the shapes by age."""

    stocks: Floats  # [year, territory, sex, age]
    births: Floats  # [year, territory, sex], like `deaths`
    deaths: Floats
    migrants: Floats  # [year, territory]: net, and without those of a control or of new homes
    emigrants: Floats
    mortality: Floats  # [year, territory, sex, age]: probabilities
    fertility: Floats  # [year, territory, age]


class Retraced(NamedTuple):
    """Rates that give exactly a projection's births and deaths, and what each cohort gains besides."""

    exposure: Floats
    death_rates: Floats
    birth_rates: Floats
    gains: Floats


def by_cause(before: Accounts, after: Accounts) -> Floats:
    """[cause, year, territory]: the people that each of `CAUSES` adds. What they leave has other causes."""
    old, new = (
        yearly_rates(own.stocks, own.births, own.deaths, own.mortality, own.fertility)
        for own in (before, after)
    )
    half_rates, birth_rates = (old.death_rates + new.death_rates) / 4, (old.birth_rates + new.birth_rates) / 2
    exposure, gains = (old.exposure + new.exposure) / 2, new.gains - old.gains
    fewer_deaths = (old.death_rates - new.death_rates) * exposure
    more_births = ((new.birth_rates - old.birth_rates) * exposure[:, :, FEMALE]).sum(axis=-1)
    born = before.births + after.births
    sexes = ratio(born, born.sum(axis=-1, keepdims=True), 0.5)
    totals = [side.stocks.sum(axis=(2, 3), dtype=np.float64) for side in (before, after)]
    change, (slope, lag) = totals[1] - totals[0], _response(before, after, *totals)
    moved, gained = after.migrants - before.migrants, gains.sum(axis=(2, 3))
    # Until a control or new homes have added people, any gain that no cause explains is only rounding.
    has_other = np.logical_or.accumulate(np.abs(gained - moved) > 0.5 + 1e-6 * totals[1][1:])
    ages = np.abs(gains) / np.maximum(np.abs(gains).sum(axis=(2, 3), keepdims=True), 1e-20)

    people = np.zeros((len(CAUSES), *gains.shape[1:]), gains.dtype)
    people[_BASE] = after.stocks[0] - before.stocks[0]
    parts, territory = np.zeros((len(CAUSES), *change.shape)), np.arange(change.shape[1])
    parts[_BASE, 0] = change[0]
    for year, half in enumerate(half_rates):
        claims = slope[year] * parts[:, lag[year], territory]
        claims[_MIGRATION] += moved[year] - slope[year] * change[lag[year], territory]
        # The cohorts' gains are shared among the causes by the size of their claims on the total.
        sizes = np.abs(claims) + 1e-9 * (np.arange(len(CAUSES)) == _MIGRATION)[:, None]
        shares = sizes / (sizes.sum(axis=0) + np.abs(gained[year] - claims.sum(axis=0)) * has_other[year])
        share, rest = (
            each.astype(gains.dtype)[..., None, None] for each in (shares, claims - shares * gained[year])
        )
        start = cohorts(people)
        people = start * (1 - half) + share * gains[year] + rest * ages[year]
        people[_MORTALITY] += fewer_deaths[year]
        people /= 1 + half
        births = ((start + people)[:, :, FEMALE] * birth_rates[year]).sum(axis=-1) / 2
        births[_FERTILITY] += more_births[year]
        people[..., 0] += births[..., None] * sexes[year] * ((1 - half[..., 0]) / (1 + half[..., 0]))
        parts[:, year + 1] = people.sum(axis=(2, 3))
    return parts


def of_totals(before: Floats, after: Floats) -> Floats:
    """The same from totals [year, territory] alone. The base's difference grows as the population does."""
    parts, both = np.zeros((len(CAUSES), *before.shape)), before + after
    parts[_BASE] = (after - before)[0] * ratio(both, both[0], 1.0)
    return parts


def yearly_rates(
    stocks: Floats, births: Floats, deaths: Floats, mortality: Floats, fertility: Floats
) -> Retraced:
    """The arguments are fields of `Accounts`."""
    start, end = cohorts(stocks[:-1]), stocks[1:]
    start[..., 0] = births
    exposure, death_rates = (start + end) / 2, mortality / (1 - mortality / 2)
    death_rates *= ratio(deaths, (death_rates * exposure).sum(axis=-1), 1.0)[..., None]
    expected = (fertility * exposure[:, :, FEMALE]).sum(axis=-1)
    birth_rates = fertility.copy()
    birth_rates *= ratio(births.sum(axis=-1), expected, 1.0)[..., None]
    return Retraced(exposure, death_rates, birth_rates, end - start + death_rates * exposure)


def _response(before: Accounts, after: Accounts, old: Floats, new: Floats) -> tuple[Floats, Floats]:
    """The migrants that one more person brings [year, territory], and the year in which that person counts.

    Migration may be assumed as a number, as a rate of this year's or the first year's people, or as a number
    of arrivals with a rate of leaving. The reading that leaves least change in the assumption is taken.
    """
    now = np.broadcast_to(np.arange(len(before.migrants))[:, None], before.migrants.shape)
    readings = [
        (0 * before.migrants, now),
        ((ratio(before.migrants, old[:-1]) + ratio(after.migrants, new[:-1])) / 2, now),
        ((ratio(before.migrants, old[0]) + ratio(after.migrants, new[0])) / 2, 0 * now),
        (-(ratio(before.emigrants, old[:-1]) + ratio(after.emigrants, new[:-1])) / 2, now),
    ]
    slopes, lags = (np.stack(each) for each in zip(*readings, strict=True))
    left = after.migrants - before.migrants - slopes * (new - old)[lags, np.arange(old.shape[1])]
    best = np.abs(left).argmin(axis=0)[None]
    return np.take_along_axis(slopes, best, 0)[0], np.take_along_axis(lags, best, 0)[0]
