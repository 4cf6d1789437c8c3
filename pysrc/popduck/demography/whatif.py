"""One territory's projection run again with other assumptions.

The projection's own stocks say what its migration was, cohort by cohort, once its births and deaths are
allowed for. So with nothing changed the result is the projection itself, whatever method made it.
"""

from dataclasses import dataclass

import numpy as np

from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, MALE, Floats, ratio, shares
from popduck.demography.migration import likely_movers
from popduck.demography.step import Flow, Rates, Rule, step

_RULE = Rule("probability")


@dataclass(frozen=True)
class Course:
    """`stocks` [year, sex, age] on each 1 January, and `births` and `deaths` [year, sex] between them."""

    stocks: Floats
    births: Floats
    deaths: Floats


@dataclass(frozen=True)
class Change:
    """Each is [year]. `total_fertility` replaces the projection's unless NaN; the factor comes on top."""

    total_fertility: Floats
    fertility_factor: Floats
    mortality_factor: Floats
    extra_migrants: Floats


def vary(course: Course, mortality: Floats, fertility: Floats, change: Change) -> Course:
    """The course under `change`. `mortality` [year, sex, age] and `fertility` [year, age] give only shapes.

    A cohort that gained migrants gains as many again; one that lost them loses the same proportion.
    """
    start, end = cohorts(course.stocks[:-1]), course.stocks[1:]
    start[..., 0] = course.births
    mortality = np.minimum(
        mortality * ratio(course.deaths, (mortality * start).sum(axis=-1), 1.0)[..., None], 1.0
    )
    net = end - start * (1 - mortality)
    arrivals, leaving = np.maximum(net, 0.0), ratio(np.maximum(-net, 0.0), start)

    women = (start[:, FEMALE] + end[:, FEMALE]) / 2
    born = course.births.sum(axis=-1)
    fertility = fertility * ratio(born, (fertility * women)[:, 1:].sum(axis=-1), 1.0)[:, None]
    level = np.nan_to_num(ratio(change.total_fertility, fertility.sum(axis=-1)), nan=1.0)
    fertility = (
        fertility
        * (np.where(np.isnan(change.total_fertility), 1.0, level) * change.fertility_factor)[:, None]
    )
    mortality = 1 - (1 - mortality) ** change.mortality_factor[:, None, None]
    male_share = ratio(course.births[:, MALE], born, 105 / 205)
    extra = shares(likely_movers(course.stocks[0]), axis=(0, 1)) * change.extra_migrants[:, None, None]

    varied = Course(course.stocks.copy(), course.births.copy(), course.deaths.copy())
    for year in range(len(start)):
        moves = arrivals[year] + np.maximum(extra[year], 0.0), np.maximum(-extra[year], 0.0), leaving[year]
        flow = Flow(*(values[None, None] for values in moves))
        rates = Rates(mortality[year], fertility[year], {"net": flow}, male_share[year])
        account = step(varied.stocks[year][None, None], rates, _RULE)
        varied.stocks[year + 1], varied.births[year] = account.end[0, 0], account.births[0, 0]
        varied.deaths[year] = account.deaths[0, 0].sum(axis=-1)
    return varied
