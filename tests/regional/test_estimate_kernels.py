"""IGE's formulas, and the laws that a roll obeys whatever it is given."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from popduck.demography import Flow, Rates, step
from popduck.demography.cascade import ige_formula, roll
from popduck.demography.dates import ages_on, cohorts_on, intercensal_change
from popduck.demography.registers import Tiers
from popduck.demography.spreading import BOTH, Counts, spread

FLOWS = ("births", "deaths", "immigration", "emigration")
LONE = Tiers([], [np.array([0])])
CASCADE = Tiers([np.array([0, 0]), np.array([0, 0, 1, 1, 1])], [np.array([0]), np.ones(2), np.full(5, 2)])


def exact(values):
    """Counts for every cell of `values` [territory, sex, cohort]."""
    row, sex, cohort = np.indices(values.shape).reshape(3, -1)
    return {0: Counts(row, sex, cohort, cohort, np.ones(values.size), np.ones(values.size), values.ravel())}


def random_year(seed, size):
    random = np.random.default_rng(seed)
    cohorts = cohorts_on(random.poisson(size, (5, 2, 101)) * 1.0, 0)
    flows = {flow: random.poisson(size / 20, cohorts.shape) * 1.0 for flow in FLOWS[1:]}
    return cohorts, flows | {"births": random.poisson(size, (5, 2, 1)) * 1.0}


@pytest.mark.parametrize(
    ("start", "exits", "others", "end"),
    [(100, 10, 12, 107 / 1.05), (100, 10, 10, 100), (0, 0, 3, 3), (0, 1, 3, 2), (1, 1, 0, 0), (2, 1, -1, 0)],
)
def test_iges_formula_and_the_balance_where_it_fails(start, exits, others, end):
    assert ige_formula(*np.array([[start], [exits], [others]], dtype=float)) == approx([end])


def test_iges_formula_is_the_rate_step_with_rates_on_the_opening_cohort():
    rate, cell = 0.06, np.ones((1, 1, 2, 3))
    flows = {"abroad": Flow(arrivals=12 * cell, leaving=0.04 * cell)}
    stepped = step(100 * cell, Rates(rate / (1 + rate / 2) * cell, np.zeros((1, 1, 3)), flows))
    assert stepped.end[0, 0, 0, 1] == approx(ige_formula(np.array(100.0), np.array(10.0), np.array(12.0)))


def test_only_external_departures_enter_iges_denominator():
    cohorts = np.zeros((1, 2, 102))
    cohorts[0, 0, 30] = 100
    registers = {"births": [{}], "deaths": [{}], "immigration": [exact(cohorts * 0.12)]}
    gone = exact(cohorts * 0.1)[0]
    for stream, end in ((0, 107 / 1.05), (2, 102)):
        assert roll(cohorts, registers | {"emigration": [{stream: gone}]}, LONE, "ige").end.sum() == approx(
            end
        )


def test_july_is_half_of_two_cohorts_and_loses_nobody():
    newborn, january = 5.0, np.array([10.0, 20, 40, 7])
    july = ages_on(np.array([newborn, *january]), 0.5)
    assert july.tolist() == [5 + 10 / 2, (10 + 20) / 2, (20 + 40) / 2, 40 / 2 + 7]


def test_in_november_five_in_six_have_had_their_birthday():
    assert ages_on(cohorts_on(np.array([0.0, 60, 0, 0]), 10 / 12), 1) == approx([0, 50, 10, 0])


def test_a_census_error_follows_its_cohort_back_to_the_last_census_or_its_birth():
    error = np.zeros((1, 1, 101))
    error[..., [2, 30, 100]] = 10, 100, -20
    change = intercensal_change(np.full_like(error, 50), error, 2, np.array([10.0]))[0, 0]
    assert change[[0, 28]] == approx([10 * 0.5 / 2.5, 80])
    assert change[98:].sum() == approx(-16) and np.count_nonzero(change) == 5


def test_spreading_keeps_each_count_within_its_own_cells():
    ones = np.ones(2)
    counts = Counts(
        np.array([0, 1]), np.array([BOTH, 1]), np.array([0, 5]), np.array([9, 14]), ones, ones, 40 * ones
    )
    cells = spread(counts, np.stack([np.ones((2, 20)), np.zeros((2, 20))]))
    assert cells[0, :, :10].sum(axis=-1) == approx([20, 20])
    assert cells[1, 1, 5:15].sum() == approx(40) and cells.sum() == approx(80)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([0.5, 3, 200]))
def test_exits_from_empty_cohorts_leave_the_totals_at_the_balance(seed, size):
    cohorts, flows = random_year(seed, size)
    rolled = roll(cohorts, {flow: [{}, {}, exact(values)] for flow, values in flows.items()}, CASCADE)
    sums = {flow: values.sum(axis=-1) for flow, values in flows.items()}
    growth = sums["births"] - sums["deaths"] + sums["immigration"] - sums["emigration"]
    assert rolled.end.min() >= 0
    assert rolled.end.sum(axis=-1) == approx(cohorts.sum(axis=-1) + growth)
    assert rolled.deaths == approx(sums["deaths"])


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from(["balance", "ige"]))
def test_the_cascade_meets_the_top_in_stocks_and_flows(seed, formula):
    cohorts, flows = random_year(seed, 200)
    factors = dict(zip(FLOWS, (1.1, 1.2, 0.9, 1.05), strict=True))
    top = {flow: factors[flow] * values.sum(axis=0, keepdims=True) for flow, values in flows.items()}
    registers = {flow: [exact(top[flow]), {}, exact(values)] for flow, values in flows.items()}
    rolled = roll(cohorts, registers, CASCADE, formula)
    end = cohorts.sum(axis=0) - top["deaths"][0] + top["immigration"][0] - top["emigration"][0]
    end[:, :1] += top["births"][0]
    assert rolled.end.sum(axis=0) == approx(end)
    assert rolled.births == approx(1.1 * flows["births"][..., 0])
    assert rolled.deaths == approx(1.2 * flows["deaths"].sum(axis=-1))
    net = (top["immigration"] - top["emigration"]).sum()
    assert (rolled.immigrants - rolled.emigrants).sum() == approx(net)


def test_an_empty_territory_with_no_flows_stays_empty():
    rolled = roll(np.zeros((5, 2, 102)), {flow: [{}, {}, {}] for flow in FLOWS}, CASCADE, "ige")
    assert not rolled.end.any()
