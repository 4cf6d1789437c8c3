import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import simulated
from popduck.demography.draws import FERTILITY_SWING, Doubts, swing
from popduck.engine.retracing import without_rates
from popduck.engine.trajectories import Ensemble, simulate

YEARS, GROUPS = 10, np.array([[0, 100], [0, 4], [5, 100]])
STOCKS = simulated.history(1.0, YEARS)[0]


def ensemble(sizes, own=0.004, **changes):
    """One area of fictional towns, whose own total is off by a scale of 0.4% for each year."""
    stocks, area = STOCKS[:, None, None] * np.reshape(sizes, (-1, 1, 1, 1)), np.zeros(len(sizes), dtype=int)
    people, leads = stocks[1:].sum(axis=(2, 3)), np.arange(1.0, YEARS + 1)[:, None] * np.ones(len(sizes))
    events, ids = people[..., 0], tuple(map(str, sizes))
    scales = 0.004 * leads[:, :1], 0.004 * leads, own * leads
    doubts = Doubts(1, ids, ("area",), area, people, events, events, *scales)
    return Ensemble(without_rates(stocks, area), replace(doubts, **changes))


def test_the_median_is_the_scenario_and_the_spread_is_the_scales():
    sizes = [300, 5_000, 80_000, 90_000, 100_000]
    totals = simulate(ensemble(sizes), GROUPS, range(2000))[0, ..., -1] / STOCKS[-1].sum()
    assert_allclose(np.median(totals, axis=0), sizes, rtol=0.005)
    lower, upper = np.quantile(totals.sum(axis=1), [0.1, 0.9])
    assert np.log(upper / lower) / 2 == pytest.approx(1.476 * 0.04, rel=0.1)
    spread = np.log(totals).std(axis=0)
    assert spread[0] > spread[1] > np.log(totals.sum(axis=1)).std()


def test_a_trajectory_depends_on_its_seed_and_number_alone():
    towns = ensemble([300, 5_000])
    whole = simulate(towns, GROUPS, range(7))
    parts = [simulate(pickle.loads(pickle.dumps(towns)), GROUPS, run) for run in (range(4), range(4, 7))]
    assert_array_equal(np.concatenate(parts, axis=1), whole)
    assert (simulate(ensemble([300, 5_000], seed=2), GROUPS, range(7))[0, ..., -1] != whole[0, ..., -1]).all()


def test_towns_add_up_to_their_controls_trajectory_of_the_same_number():
    area = ensemble([5_303], own=0.0)
    towns = replace(ensemble([3, 300, 5_000], is_controlled=True), parent=area, rows=np.array([0]))
    below, above = (simulate(each, GROUPS, range(40, 60)) for each in (towns, area))
    assert_allclose(below.sum(axis=2), above[:, :, 0])
    assert (np.nan_to_num(below) >= 0).all() and np.ptp(below[0, :, 1, -1] / above[0, :, 0, -1]) > 0.001


def test_an_exact_control_is_met_in_every_trajectory():
    towns = replace(ensemble([300, 5_000], is_controlled=True), fixed=STOCKS[1:, None] * 5_300)
    assert_allclose(simulate(towns, GROUPS, range(6))[0].sum(axis=1), [5_300 * STOCKS.sum(axis=(1, 2))] * 6)


def test_a_long_history_moves_the_size_of_the_swings_from_the_usual():
    assert swing([], FERTILITY_SWING, has_trend=False) == pytest.approx(FERTILITY_SWING)
    rising = [0.05 * np.arange(35)]
    assert swing(rising, 0.04, has_trend=True) == pytest.approx(0.04 / 2**0.5)
    assert swing(rising, 0.04, has_trend=False) > 0.08
