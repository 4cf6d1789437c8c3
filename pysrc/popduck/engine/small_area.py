"""Joins the methods that project totals or stocks to the engine, which gives them scenarios and accounts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from popduck.demography import smallarea
from popduck.demography.arrays import FEMALE, Bools, Floats, Ints, ratio
from popduck.demography.control import Areas, ControlTotals
from popduck.demography.migration import local_mobility
from popduck.demography.smallarea.areas import all_area_ages
from popduck.engine import GivenStocks, Problem, solve
from popduck.engine.constraints import GivenTotals, Unadjusted
from popduck.engine.executors import on_threads
from popduck.engine.targets import Year


def shares_of(parents: Floats, share: Floats, trend: Floats, area: Ints, is_whole: Bools) -> Floats:
    """Totals [territory, year] as w(t) R^h times `parents` [area, year] (Idescat 2015, section 4.2).

    Shares are rescaled to 1 in an area that `is_whole`, and elsewhere only if they would pass 1.
    """
    weights = share[:, None] * trend[:, None] ** np.arange(parents.shape[1])
    summed = Areas(area).sum(weights[:, None])
    return np.asarray(
        weights * ratio(parents, np.where(is_whole[:, None], summed, np.maximum(summed, 1.0)))[area]
    )


def with_first_rates(history: smallarea.History, problems: Iterable[Problem]) -> smallarea.History:
    """Give a history with only one year of ages the areas' rates in the first year of `problems`."""
    parts = []
    for problem in problems:
        people = problem.base + 1e-9
        mortality, fertility = problem.vital_rates(Year(problem.years), people, people[:, :, FEMALE])
        parts.append((mortality * people, people, fertility * people[:, :, FEMALE]))
    deaths, people, births = (
        Areas(history.area).sum(np.concatenate(part)) for part in zip(*parts, strict=True)
    )
    return replace(history, survival=1 - deaths / people, fertility=births / people[:, FEMALE])


def controlled(
    history: smallarea.History, totals: Floats, steps: Sequence[ControlTotals], special: Floats | None = None
) -> smallarea.Control:
    """The areas' future from a control's `totals` [area, future year], with missing detail extrapolated.

    The `special` population [future year, area, sex, age] is left out.
    """
    horizon = history.base_year + totals.shape[1]
    if not history.has_ages:
        return smallarea.Control(horizon, totals)
    ends = [step.end for step in steps]
    if special is not None:
        totals = np.maximum(totals - special.sum(axis=(2, 3)).T, 0.0)
        ends = [end.less(held) for end, held in zip(ends, special, strict=True)]
    ages = all_area_ages(history, totals, lambda lead, like: ends[lead].spread(like))
    return smallarea.Control(horizon, ages.sum(axis=(2, 3)), ages)


def by_components(history: smallarea.History, horizon: int, problems: Iterable[Problem]) -> smallarea.Control:
    """The areas as the sums of their territories' projections by cohort."""
    stocks = np.concatenate([result.stocks[:, 1:].sum(axis=2) for result in on_threads(solve, problems)])
    ages = history.by_area(stocks)
    return smallarea.Control(
        horizon, ages.sum(axis=(2, 3)), ages, by_components=stocks.sum(axis=(2, 3)), is_forecast=True
    )


def varied(
    history: smallarea.History, totals: Floats, scenario: Iterable[Problem], central: Iterable[Problem]
) -> smallarea.Control:
    """The areas' `totals` [area, future year], moved as the `scenario` moves a projection by cohorts."""
    horizon = history.base_year + totals.shape[1]
    moved, usual = (np.asarray(by_components(history, horizon, each).ages) for each in (scenario, central))
    ages = all_area_ages(history, totals, lambda _, like: like) * ratio(moved, usual, 1.0)
    return smallarea.Control(horizon, ages.sum(axis=(2, 3)), ages)


def following(problem: Problem, stocks: Floats) -> Problem:
    """The problem made to end each year with `stocks` [year, territory, subgroup, sex, age]."""
    migration = replace(problem.migration, is_net=np.array([True]))
    return replace(problem, migration=migration, constraints=(*problem.constraints, GivenStocks(stocks)))


def steered(problem: Problem, totals: Floats) -> Problem:
    """The problem made to end each year with `totals` [year, territory] by migration, before any control."""
    migration = replace(problem.migration, is_net=np.array([True]))
    given = GivenTotals(totals, local_mobility(problem.base.shape[-1]))
    return replace(problem, migration=migration, constraints=(given, *problem.constraints, Unadjusted()))
