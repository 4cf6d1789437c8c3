"""INE's formulas, against calculations made another way. The figures are fictional."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import beta

from popduck.demography import beta_schedule, fertility_moments, life_table, trends
from popduck.demography.migration import ine_calendar
from popduck.engine import Fertility, Target
from popduck.engine.targets import Curves, Year

AGE = np.arange(101)
YEARS = np.arange(2010.0, 2020)
DEATHS = 3e-5 * np.exp(0.095 * AGE)
BIRTHS = beta_schedule(1.3, 31, 30) * (1 + 0.4 * np.exp(-(((AGE - 21) / 2) ** 2)))


def target(value, year=2030.0):
    return Target(np.zeros((1, 1, 2), dtype=int), np.array([year]), np.array([[value]]))


def birth_rates(**stated):
    fertility = Fertility(BIRTHS.reshape(1, 1, 1, -1), is_beta=np.array([True]), **stated)
    return fertility.birth_rates(Year(np.array([2030.0])), np.ones((1, 1, 101)), None, by_cohort=False)[0, 0]


def test_with_no_target_the_observed_rates_stand():
    assert birth_rates() == approx(BIRTHS)
    assert birth_rates(total=target(2.0)) == approx(BIRTHS * 2 / BIRTHS.sum())


def test_each_age_grows_as_the_beta_does_and_the_targets_are_met():
    _, mean, variance = fertility_moments(BIRTHS)

    def curve(mean):
        mu, v = (mean - 15) / 35, variance / 35**2
        size = mu * (1 - mu) / v - 1
        return np.diff(beta.cdf(np.arange(36) / 35, mu * size, (1 - mu) * size))

    grown = BIRTHS[15:50] * curve(32) / curve(mean)
    found = birth_rates(total=target(1.6), mean_age=target(32))
    assert found[15:50] == approx(1.6 * grown / grown.sum(), rel=0.02, abs=1e-5)
    assert fertility_moments(found)[:2] == approx((1.6, 32))


@pytest.mark.parametrize("ages", [86, 96, 101])
def test_the_calendar_keeps_the_emigrants_of_the_young_and_of_the_old(ages):
    rates = np.where(AGE > 93, 0.6, 0.01 + 0.05 * np.exp(-(((AGE - 27) / 8) ** 2)))[:ages]
    people = life_table(DEATHS).Lx[:ages]
    calendar = ine_calendar(rates, people)
    for part in (slice(85), slice(85, None)):
        assert calendar[part] @ people[part] == approx(rates[part] @ people[part])
    assert calendar[60:85] == approx(rates[60:85], rel=1e-3)
    assert calendar[85:90] == approx(calendar[85]) and not calendar[100:].any()


def test_the_years_lived_by_those_who_die_follow_a_logarithmic_trend():
    rates = DEATHS * np.exp(-0.02 * (YEARS - 2010))[:, None]
    past = life_table(rates, sex="male")
    found = trends.exponential_mortality(YEARS, rates, np.array([2060.0]), "male")
    slope = np.polyfit(np.log(np.arange(3, 12)), past.ax[1:], 1)[0]
    assert found.ax[0] == approx(past.ax[-1] + slope * np.log(52 / 11))
    assert found.qx[0, :60] == approx(past.qx[0, :60] * np.exp(-1), rel=0.01)


def test_q_and_a_run_straight_from_one_table_to_the_other():
    first, last = life_table(DEATHS), life_table(DEATHS / 3)
    between = trends.tables_between(first, last, np.array([0, 0.5, 1]))
    assert between.ex[[0, 2], 0] == approx([first.ex[0], last.ex[0]])
    assert between.ax[1] == approx((first.ax + last.ax) / 2)
    assert between.qx[1] == approx((first.qx + last.qx) / 2)


def test_a_logistic_history_is_continued():
    def curve(years):
        return 60 + 28 / (1 + np.exp(-0.04 * (years - 1990)))

    future = np.arange(2020.0, 2070)
    assert trends.logistic_life_expectancy(YEARS, curve(YEARS), future, 20, 88) == approx(
        curve(future), abs=0.01
    )


@pytest.mark.parametrize(
    ("best", "aim", "limit"), [(70, None, 87), (85, None, 90.9), (80, 84, 85), (80, 75, 81)]
)
def test_the_limit_is_above_both_the_aim_and_the_history(best, aim, limit):
    assert trends.life_expectancy_limit(np.array([60, best]), "male", aim) == approx(limit)


@pytest.mark.parametrize(
    ("curve", "path"), [([1, 4, 5, 6], [80, 83, 84, 84]), ([5, 4, 3, 2], [80, 82, 84, 84])]
)
def test_a_target_is_reached_along_a_rising_curve_and_otherwise_straight(curve, path):
    years = np.arange(2030.0, 2034)
    paced = replace(target(84, 2032.0), along=Curves(years, np.array([curve])))
    assert paced.paths(np.array([80.0]), years)[:, 0] == approx(path, abs=1e-4)
