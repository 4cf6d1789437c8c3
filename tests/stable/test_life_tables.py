"""Life tables on the inputs that break careless ones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popduck
from popduck.demography import life_table, mortality_schedule

ABRIDGED = [0, 1, *range(5, 90, 5)]
SINGLE = 0.0003 + 0.00002 * np.exp(0.1 * np.arange(101))
RATES = life_table(SINGLE).abridged(ABRIDGED).mx


def assert_sound(table):
    assert np.isfinite([table.mx, table.ax, table.qx, table.lx, table.Lx, table.ex]).all()
    assert np.all((table.qx >= 0) & (table.qx <= 1) & (table.ax >= 0))
    assert np.all(np.diff(table.lx) <= 0)
    assert table.dx.sum() == pytest.approx(100_000)
    assert np.all(table.Lx[:-1] <= np.diff(table.age) * table.lx[:-1] * (1 + 1e-12))
    assert table.Lx * table.mx == pytest.approx(table.dx, abs=1e-6)


@given(st.lists(st.one_of(st.just(0.0), st.floats(1e-6, 20)), min_size=19, max_size=19).filter(any))
def test_any_rates_make_a_sound_table(rates):
    table = life_table(rates, ages=ABRIDGED)
    assert_sound(table)
    assert_sound(table.abridged([0, 15, 65]))


def test_ages_with_no_deaths_lose_nobody():
    table = life_table(np.where(np.isin(ABRIDGED, [0, 5, 10]), 0, RATES), ages=ABRIDGED)
    assert (table.lx[1], table.Lx[0]) == (100_000, 100_000)
    assert table.lx[4] == table.lx[2]


def test_an_open_group_with_no_deaths_does_not_live_for_ever():
    rates = np.append(RATES[:-1], 0)
    table = life_table(rates, ages=ABRIDGED)
    assert table.mx[-1] == pytest.approx(RATES[-2] * np.exp(0.3))
    assert rates[-1] == 0


def test_counts_with_nobody_at_risk_take_the_rate_before():
    population = np.append(np.full(18, 500.0), 0)
    table = life_table(deaths=RATES * population, population=population, ages=ABRIDGED)
    assert table.mx == pytest.approx(np.append(RATES[:-1], RATES[-2]))


@pytest.mark.parametrize("ax", [None, 2.5])
def test_a_rate_so_high_that_q_would_pass_1(ax):
    table = life_table([0.05, 0.9, 1.5], ages=[70, 75, 80], ax=ax)  # 5 m / (1 + 2.5 m) is 1.38
    assert_sound(table)
    assert table.qx[1] > 0.98


def test_no_open_group_in_the_input():
    closed = life_table(mortality_schedule(SINGLE[:85], range(85), last_age=84))
    assert closed.ex[0] == pytest.approx(life_table(SINGLE).ex[0], abs=0.05)
    assert life_table(SINGLE[:85]).ex[0] > closed.ex[0] + 1


def test_the_open_group_is_not_one_year_wide():
    table = life_table(RATES, ages=ABRIDGED)
    assert table.ex[-1] == pytest.approx(1 / RATES[-1])
    assert table.ex[0] == pytest.approx(life_table(SINGLE).ex[0], abs=0.02)


def test_infant_mortality_near_a_half():
    by_probability = life_table(probabilities=[0.5, 0.3, 0.2, 1], ages=[0, 1, 5, 20], sex="male")
    assert by_probability.lx[:3] == pytest.approx([100_000, 50_000, 35_000])
    assert by_probability.ax[0] == 0.33
    by_rate = life_table(by_probability.mx, ages=by_probability.age, sex="male")
    assert_sound(by_rate)
    assert by_rate.qx[0] == pytest.approx(0.5)


def test_abridging_keeps_survivors_and_life_expectancy():
    full = life_table(SINGLE)
    short = full.abridged()
    assert short.age.tolist() == [0, 1, *range(5, 101, 5)]
    rebuilt = life_table(short.mx, ages=short.age, ax=short.ax)
    assert rebuilt.ex == pytest.approx(full.ex[short.age.astype(int)])


def test_sql_gives_the_same_table():
    query = "select unnest(life_table(?, ?), recursive := true)"
    rows = popduck.connect().sql(query, params=[ABRIDGED, RATES.tolist()]).pl()
    assert rows["person_years"].to_numpy() == pytest.approx(life_table(RATES, ages=ABRIDGED).Lx)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rates": [0.1, 0.2], "ages": [0, 1, 5]}, "as many as the 2 groups"),
        ({"rates": [0.1, 0.2], "ages": [5, 0]}, "must rise"),
        ({"rates": [0.1, np.nan]}, "0 or more"),
        ({"rates": [0.1], "sex": "women"}, "not 'women'"),
        ({"deaths": [1]}, "together"),
    ],
)
def test_faults_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        life_table(**arguments)
