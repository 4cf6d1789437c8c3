"""The engine on problems built by hand. The figures are fictional."""

import pickle
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
from pytest import approx

from popduck.demography import beta_schedule
from popduck.demography.ages import cohort_rates
from popduck.demography.control import ControlTotals, Margins
from popduck.demography.lifetable import life_expectancies, stationary_population
from popduck.engine import (
    Control,
    Fertility,
    GivenStocks,
    Migration,
    Mortality,
    Problem,
    Stream,
    Target,
    solve,
)
from popduck.engine.executors import on_threads
from popduck.engine.migration import INTERNAL, Assumed, Direction, Routes
from popduck.engine.retracing import retraced, without_rates

AGE = np.arange(101)
HAZARDS = (3e-5 * np.exp(0.095 * AGE)).reshape(1, 1, 1, 1, -1)
BIRTH_RATES = cohort_rates(beta_schedule(1.5, 31, 30)).reshape(1, 1, 1, -1)
YOUNG = 1.0 * ((AGE >= 20) & (AGE < 40)).reshape(1, 1, 1, 1, -1)


def towns(**changes):
    """Two towns of 20,200 and 2,020 people, for ten years."""
    base = np.array([100.0, 10.0])[:, None, None, None] * np.ones((1, 2, 101))
    return replace(Problem(base, 2025, 2035, Mortality(HAZARDS), Fertility(BIRTH_RATES)), **changes)


def target(value, group=0):
    return Target(np.zeros((2, 1, 2), dtype=int) + group, np.array([2030.0]), np.array([[value]]))


def total(flows):
    """[territory, year]"""
    return sum(flows.values()).sum(axis=(2, 3, 4))


def busy():
    """A problem that uses most of what there is."""
    moves = Migration(
        {"abroad": Stream(YOUNG, leaving=0.02 * YOUNG)},
        Direction(target=target(300)),
        Direction(target=target(200)),
    )
    everyone = ControlTotals(Margins(np.zeros((1, 2, 101), dtype=int), np.array([22_000.0])))
    return towns(
        mortality=Mortality(HAZARDS, target(85)),
        fertility=Fertility(BIRTH_RATES, total=target(2.0), mean_age=target(33)),
        migration=moves,
        constraints=(Control(np.array([0, 0]), (everyone,) * 10),),
    )


def test_with_no_deaths_or_births_everyone_only_grows_older():
    result = solve(towns(mortality=Mortality(0 * HAZARDS), fertility=Fertility(0 * BIRTH_RATES)))
    assert result.stocks[0, -1, 0, 0].tolist() == [0] * 10 + [100] * 90 + [1100]


def test_a_stationary_population_at_replacement_stays_as_it_is():
    lived = stationary_population(-np.expm1(-HAZARDS[0])) * np.array([105, 100])[:, None]
    result = solve(towns(base=lived, fertility=Fertility(BIRTH_RATES, replacement=True)))
    assert result.stocks[:, -1] == approx(lived, rel=1e-9)


def test_the_accounts_close():
    result = solve(busy())
    change = np.diff(result.stocks.sum(axis=(2, 3, 4)))
    flows = (result.births - result.deaths + result.adjustment).sum(axis=(2, 3))
    assert change == approx(flows + total(result.arrivals) - total(result.departures))
    assert result.stocks[:, 1:].sum(axis=(0, 2, 3, 4)) == approx(22_000)


def test_targets_are_reached_in_a_straight_line_and_then_held():
    result = solve(replace(busy(), constraints=()))
    fertility = (result.mothers.sum(axis=0) / result.women.sum(axis=0)).sum(axis=(1, 2))
    assert fertility == approx(np.interp(range(2025, 2035), [2024, 2030], [1.5, 2.0]), rel=1e-6)
    assert life_expectancies(result.deaths_by_age[:, 5:] / result.at_risk[:, 5:])[0] == approx(85, abs=1e-4)
    assert total(result.arrivals).sum(axis=0)[5:] == approx(300)
    assert total(result.departures).sum(axis=0)[5:] == approx(200)


def test_a_target_leaves_other_cells_alone():
    only_first = target(2.0, group=np.array([0, -1])[:, None, None])
    result = solve(towns(fertility=Fertility(BIRTH_RATES, total=only_first)))
    assert (result.mothers / result.women)[:, -1].sum(axis=(1, 2)) == approx([2.0, 1.5])


def test_more_emigrants_than_people_are_refused():
    with pytest.raises(ValueError, match="more than there are to leave"):
        solve(towns(migration=Migration(emigration=Direction(target=target(1e6)))))


def test_assumed_migrants_replace_the_stream_where_and_when_they_are_given():
    given = np.array([[False, False], [False, True]])
    ageless = 25.0 * given[:, :, None, None, None]
    assumed = Direction({"all": Assumed(given, 0 * YOUNG, ageless, 0 * YOUNG)})
    result = solve(towns(migration=Migration({"abroad": Stream(YOUNG + np.zeros((2, 1, 2, 1)))}, assumed)))
    assert total(result.arrivals)[:, :3] == approx(np.array([[40, 40, 40], [40, 50, 50]]))


def test_internal_moves_make_and_lose_nobody():
    one_way = Routes(np.array([0, 1]), np.array([1, 0]), np.ones(2))
    moved = solve(towns(migration=Migration({INTERNAL: Stream(leaving=0.05 * YOUNG)}, routes=one_way)))
    assert total(moved.arrivals)[1] == approx(total(moved.departures)[0])
    assert moved.stocks.sum(axis=0) == approx(solve(towns()).stocks.sum(axis=0))


def test_given_stocks_are_met_by_migration():
    closed = solve(towns())
    stocks = closed.stocks[:, 1:].swapaxes(0, 1) + 1
    result = solve(towns(constraints=(GivenStocks(stocks),)))
    assert result.stocks[:, 1:] == approx(stocks.swapaxes(0, 1))
    assert total(result.arrivals)[:, 0] == approx(202)


def test_a_retraced_problem_gives_its_stocks_again():
    result = solve(busy())
    stocks, births, deaths = (
        values.swapaxes(0, 1) for values in (result.stocks, result.births, result.deaths)
    )
    for problem in (
        retraced(stocks, births, deaths, HAZARDS, BIRTH_RATES),
        without_rates(stocks, np.array([0, 0])),
    ):
        assert solve(problem).stocks == approx(result.stocks)


def leaves(value):
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, list | tuple | dict):
        return [
            leaf for part in (value.values() if isinstance(value, dict) else value) for leaf in leaves(part)
        ]
    return [value]


def test_a_problem_is_plain_data_that_solving_does_not_change():
    problem = busy()
    assert all(isinstance(leaf, np.ndarray | int | float | str | None) for leaf in leaves(problem))
    stored = pickle.dumps(problem)
    first, *others = on_threads(solve, [problem, problem, pickle.loads(stored)])
    assert pickle.dumps(problem) == stored
    assert all(np.array_equal(other.stocks, first.stocks) for other in others)
