"""What constraints hold and record, and problems varied on top of them. Every figure is fictional."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from engine.towns import (
    AGE,
    AREA,
    MOVES,
    TOWNS,
    YOUNG,
    closed,
    control,
    in_third_year,
    totals,
    varied_towns,
)
from popduck.demography.lifetable import by_age_at_death, cohort_probabilities, life_expectancies, life_table
from popduck.engine import Control, GivenStocks, Migration, PeopleTarget, Stream, solve
from popduck.engine.additions import EXTRA, HOUSING, signed
from popduck.engine.constraints import Held
from popduck.engine.given_events import GivenEvents
from popduck.engine.ledger import Figure
from popduck.engine.migration import INTERNAL, NET
from popduck.engine.people_target import HOUSED
from popduck.engine.settling import settled
from popduck.engine.sums import Sums
from popduck.engine.what_if import WhatIf

ONLY_FIRST, NEUTRAL = np.array([[True, False, False]]), np.ones((10, 3))
MEASURES = ("total_fertility", "life_expectancy_male", "net_migration")


def fertility(result):
    return (result.mothers.sum(axis=2) / result.women.sum(axis=2)).sum(axis=-1)


def life_expectancy(result):
    return life_expectancies(np.minimum(result.deaths_by_age / result.at_risk, 1))[0]


@pytest.mark.parametrize("gross", [True, False])
def test_a_held_town_keeps_its_own_course_and_the_others_meet_the_control(gross):
    above = control(gross=gross)
    result = closed(replace(TOWNS, constraints=(Held(dict.fromkeys(MEASURES, ONLY_FIRST)), above)))
    assert result.stocks[0] == approx(solve(TOWNS).stocks[0])
    assert result.stocks[:, -1].sum(axis=0).ravel() == approx(above.totals[-1].end.totals)
    for measure in MEASURES:
        asked, applied = result.checks[Figure(measure)].T
        assert applied[:, 0] == approx(asked[:, 0]) and np.isnan(asked[:, 1:]).all()


def test_where_all_are_held_the_control_wins_and_says_by_how_much():
    held, above = Held(dict.fromkeys(MEASURES, np.ones((1, 3), dtype=bool))), control()
    result, free = (closed(replace(TOWNS, constraints=(*each, above))) for each in ([held], []))
    assert result.stocks == approx(free.stocks)
    asked, applied = result.checks[Figure("total_fertility")].T
    assert asked == approx(1.5) and applied == approx(fertility(free).T) and applied.max() < 1.4


def test_a_target_on_people_records_what_the_control_left_of_it():
    target = PeopleTarget(HOUSED, Sums.of_each(np.array([[8000, np.nan, np.nan]])), np.ones((1, 1, 1, 1, 1)))
    result = closed(replace(TOWNS, constraints=(target, control())))
    asked, applied = result.checks[Figure(HOUSED, is_stock=True)][0].T
    assert asked == approx(8000) and applied == approx(totals(result)[0, 1:]) and applied[0] < 7900


@pytest.mark.parametrize("seed", range(40))
def test_whatever_the_constraints_do_rates_stay_possible(seed):
    random = np.random.default_rng(seed)
    sizes = 10 ** random.uniform(-1, 2.5, (3, 1, 1, 1)) * (
        random.random((3, 1, 2, 101)) > random.random() / 2
    )
    towns = replace(TOWNS, base=sizes)
    people = sizes.sum(axis=(1, 2, 3))
    above = control(*random.uniform(0.7, 1.4, 3), random.random() < 0.5, towns)
    held = Held({measure: random.random((1, 3)) < 0.3 for measure in MEASURES})
    homes = np.where(random.random(3) < 0.3, people * random.uniform(0.1, 3, 3), np.nan)[None]
    target = PeopleTarget(HOUSED, Sums.of_each(homes), np.ones((1, 1, 1, 1, 1)), random.random())
    moved = np.roll(in_third_year(random.uniform(-3, 3) * people.max()), random.integers(3), axis=1)
    area = AREA if seed % 4 else None
    additions = (*signed(EXTRA, moved, area), *signed(HOUSING, np.roll(abs(moved), (1, 1), (0, 1)), area))
    result = closed(replace(towns, constraints=(held, target, above), additions=additions))
    assert result.stocks.min() >= 0 and min(result.births.min(), result.deaths.min()) > -1e-9
    assert fertility(result).min() > 0.2 and fertility(result).max() < 8
    assert life_expectancy(result).min() > 60 and np.median(life_expectancy(result)) < 90


@pytest.mark.parametrize("leaving", [500, 1500, 1e5])
def test_those_who_stay_in_a_town_that_empties_keep_its_rates(leaving):
    usual = replace(TOWNS, constraints=(control(),))
    result = closed(replace(usual, additions=signed(EXTRA, in_third_year(-leaving), AREA)))
    assert fertility(result)[0] == approx(fertility(solve(usual))[0], rel=0.12)
    assert life_expectancy(result)[0] == approx(life_expectancy(solve(usual))[0], abs=1)


def constrained():
    stocks = solve(TOWNS).stocks[:, 1:].swapaxes(0, 1) * 1.02
    return [replace(TOWNS, constraints=each) for each in [(), (control(),), (GivenStocks(stocks),)]]


@pytest.mark.parametrize("problem", constrained())
def test_a_what_if_is_not_undone_by_the_constraints(problem):
    usual, doubled = solve(problem), NEUTRAL + ONLY_FIRST
    assert closed(WhatIf(NEUTRAL * np.nan, NEUTRAL, NEUTRAL).applied_to(problem)).stocks == approx(
        usual.stocks
    )
    alone, kept = (
        closed(WhatIf(NEUTRAL * np.nan, doubled, 1 / doubled).applied_to(problem, each))
        for each in (True, False)
    )
    assert fertility(alone) == approx(fertility(usual) * doubled.T)
    assert alone.deaths[0, 0] == approx(usual.deaths[0, 0] / 2, rel=0.1)
    assert alone.stocks[1:] == approx(usual.stocks[1:])
    assert kept.stocks[0] == approx(alone.stocks[0])
    if any(isinstance(each, Control) for each in problem.constraints):
        assert kept.stocks.sum(axis=0) == approx(usual.stocks.sum(axis=0))
    fixed = closed(WhatIf(np.where(doubled > 1, 2.1, np.nan), NEUTRAL, NEUTRAL).applied_to(problem))
    assert fertility(fixed)[0] == approx(2.1)


def test_a_settled_problem_keeps_its_subgroups_moves_and_homes():
    own, plain = solve(varied_towns()), closed(settled(varied_towns()))
    assert plain.stocks[..., 10:] == approx(own.stocks[..., 10:], rel=0.002)
    assert totals(plain) == approx(totals(own), rel=0.002)
    without_homes = replace(varied_towns(), additions=())
    assert solve(settled(without_homes)).stocks == approx(solve(without_homes).stocks)
    assert plain.transitions == approx(own.transitions, rel=0.002)
    assert {*plain.arrivals} == {NET, INTERNAL, HOUSING, "special"}
    for scope in (INTERNAL, HOUSING):
        assert plain.departures[scope].sum() == approx(own.departures[scope].sum(), rel=0.002)


@pytest.mark.parametrize(("infants", "level"), [(0.003, 3e-5), (0.08, 1e-4)])
def test_a_stationary_population_dies_at_the_ages_of_its_life_table(infants, level):
    rates = np.where(AGE, level * np.exp(0.09 * AGE) + infants / 10 / (AGE + 1e-9) ** 2, infants)
    tables = [life_table(rates, sex=sex) for sex in ("male", "female")]
    people, dying = np.stack([each.Lx for each in tables]), np.stack([each.dx for each in tables])
    by_cohort = -np.diff(people, prepend=100_000)
    by_cohort[:, -1] = people[:, -2]
    found = by_age_at_death(by_cohort, cohort_probabilities(people, 100_000), people)
    assert found.sum(axis=1) == approx(100_000)
    assert found[:, 0] == approx(dying[:, 0], rel=0.02)
    assert found[:, 5:] == approx(dying[:, 5:], rel=0.05)


@pytest.mark.parametrize("seed", range(30))
def test_whatever_totals_are_given_the_accounts_close_and_rates_stay_possible(seed):
    random = np.random.default_rng(seed)
    moves = Migration({NET: Stream(YOUNG, leaving=0.05 * YOUNG)}, course=np.array([[-0.01, 0.01, 0]]))
    values = np.where(random.random((2, 1, 3)) < 0.5, 10 ** random.uniform(1, 4.3, (2, 1, 3)), np.nan)
    given = (
        GivenEvents("net_migration", Sums.of_each(values[0] * random.choice([-1, -1, 1], 3))),
        PeopleTarget("population", Sums.of_each(values[1] * (seed % 3 == 0 or np.nan)), np.ones((1,) * 5)),
    )
    above = [control(gross=seed % 2 == 0)] * (seed % 5 > 0)
    problem = replace(
        TOWNS, migration=moves if seed % 2 else MOVES, constraints=(*above, *(*given, *above) * 3)
    )
    result = closed(problem)
    assert result.stocks.min() >= 0 and min(result.births.min(), result.deaths.min()) > -1e-9
    assert fertility(result).max() < 8 and life_expectancy(result).min() > 50
    if above:
        assert result.stocks[:, -1].sum(axis=0).ravel() == approx(above[0].totals[-1].end.totals)


def test_a_target_on_the_old_does_not_multiply_a_town():
    old = (AGE >= 85).reshape(1, 1, 1, 1, -1) * 1.0
    target = PeopleTarget("oldest", Sums.of_each(np.array([[5000, np.nan, np.nan]])), old)
    result = closed(replace(TOWNS, constraints=(target,)))
    asked, applied = result.checks[Figure("oldest", is_stock=True)][0, 0]
    assert totals(result)[0, 1] < 1.21 * totals(solve(TOWNS))[0, 1] and applied < asked == approx(5000)


@pytest.mark.parametrize("seed", range(20))
def test_any_problem_given_its_own_totals_back_is_unchanged(seed):
    random = np.random.default_rng(seed)
    problem = varied_towns() if seed % 2 else TOWNS
    problem = replace(problem, base=problem.base * random.uniform(1, 2, problem.base.shape), additions=())
    above = [control(*random.uniform(0.8, 1.3, 3), problem=replace(TOWNS, base=problem.base))] * (
        seed % 3 > 0
    )
    usual, is_given = solve(replace(problem, constraints=tuple(above))), random.random((10, 3)) < 0.6
    net = (sum(usual.arrivals.values()) - sum(usual.departures.values())).sum(axis=(2, 3, 4)).T
    for given in (
        GivenEvents("net_migration", Sums.of_each(np.where(is_given, net, np.nan))),
        PeopleTarget(
            "population", Sums.of_each(np.where(is_given, totals(usual).T[1:], np.nan)), np.ones((1,) * 5)
        ),
    ):
        again = solve(replace(problem, constraints=(*above, given, *above)))
        assert again.stocks == approx(usual.stocks, abs=1e-6)
