"""Preston, Heuveline and Guillot (2001), boxes 7.1 to 7.3, and the limit of the yearly step."""

import numpy as np
import polars as pl
import pytest

from popduck import demography
from popduck.demography import Rates, Rule, intrinsic_rate, stable_equivalent, stable_population, step
from popduck.demography.lifetable import stationary_population
from popduck.demography.stable import maternity_by_step, reproductive_values
from shared_data import shared


def box(name):
    rows = pl.read_csv(shared(f"reference/textbook/phg_box7_{name}.csv"))
    return {column: rows[column].to_numpy() for column in rows.columns}


def test_egypt():
    book = box("1_egypt")
    net, ages = book["Lx"] * book["maternity"], book["age"] + 2.5
    rate = intrinsic_rate(net, ages)
    assert net.sum() == pytest.approx(1.527414, abs=1e-6)
    assert rate == pytest.approx(0.01424406, abs=1e-8)
    assert stable_population(net, rate, ages) @ ages == pytest.approx(29.47248, abs=1e-5)


def test_united_states():
    book = box("2_us_females_1991")
    ages = np.append(book["age"][:-1] + 2.5, 85 + 6.79)
    rate = intrinsic_rate(book["Lx"] * book["maternity"], ages)
    women = stable_population(book["Lx"], rate, ages)
    assert rate == pytest.approx(-0.0001664824, abs=1e-9)
    assert 1 / women.sum() == pytest.approx(0.012584262, abs=1e-8)
    assert women / women.sum() == pytest.approx(book["stable_share_lotka"], abs=1e-7)


def test_momentum_of_western_asia():
    book = box("3_western_asia")
    net = np.append(book["Lx"] * book["maternity"], 0)
    women, Lx = np.append(book["pop_f_thousands"], 0), np.append(book["Lx"], 0)
    births = women @ reproductive_values(Lx, maternity_by_step(net / net.sum()))
    assert net.sum() == pytest.approx(1.70282, abs=1e-5)
    assert births * 70.3 / 87_176 == pytest.approx(1.609443, abs=1e-6)


def test_no_births_have_no_rate():
    rates = intrinsic_rate([[0, 0], [0, 2.0], [1e-9, 1e-9]], [20, 30])
    assert np.isnan(rates[0])
    assert rates[1] == pytest.approx(np.log(2) / 30)
    assert 1e-9 * np.exp(-rates[2] * np.array([20, 30])).sum() == pytest.approx(1)


START = np.random.default_rng(6).uniform(0, 100, (1, 1, 2, 86))
MORTALITY = demography.cohort_mortality(
    np.outer([1.3, 1], 0.002 + 0.00003 * np.exp(0.095 * np.arange(101))), 85
)


def project(fertility, rule):
    """Both 1 Januaries of the 1,500th year, and that year's births and deaths."""
    population = START
    for _ in range(1500):
        before, account = population, step(population, Rates(MORTALITY, fertility), rule)
        population = account.end
    return before[0, 0], population[0, 0], account.births.sum(), account.deaths.sum()


@pytest.mark.parametrize(("rule", "children"), [(Rule(), 1.3), (Rule("probability", birth_basis="age"), 4)])
def test_a_long_projection_converges(rule, children):
    fertility = demography.beta_schedule(children, 29, 40)[:86]
    Lx = stationary_population(MORTALITY)
    stable = stable_equivalent(Lx, fertility, by_cohort=rule.birth_basis == "cohort")
    before, end, births, deaths = project(fertility, rule)
    mid_year = (before + end).sum() / 2
    assert np.log(end.sum() / before.sum()) == pytest.approx(stable.intrinsic_growth_rate, abs=1e-10)
    assert end / end.sum() == pytest.approx(stable.structure, rel=1e-7)
    assert end.sum() == pytest.approx(
        stable.size(START[0, 0]) * np.exp(1500 * stable.intrinsic_growth_rate), rel=1e-7
    )
    assert births / mid_year == pytest.approx(stable.intrinsic_birth_rate)
    assert deaths / mid_year == pytest.approx(stable.intrinsic_death_rate, abs=1e-6)

    _, final, _, _ = project(fertility / stable.net_reproduction, rule)
    assert final.sum() / START.sum() == pytest.approx(stable.momentum(START[0, 0]), rel=1e-7)
