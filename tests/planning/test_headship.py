"""The formulas of headship."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from popduck.demography import headship


def test_a_trend_starts_at_its_own_pace_and_fades_by_a_fifth_a_year():
    start = np.array([0.5])
    steps = np.diff(headship.faded(start, headship.limit(start, np.array([0.004])), np.arange(5.0)))
    assert steps[0] == approx(0.002, rel=0.02)
    assert steps[1:] / steps[:-1] == approx(0.8)


def test_a_small_place_and_one_with_a_single_count_take_the_common_trend():
    latest, earlier = np.array([[0.55], [0.4], [0.5]]), np.full((3, 1), 0.5)
    large, small, single = headship.trend(
        latest, earlier, np.array([10, 10, 0]), np.array([[1e6], [1], [1e6]])
    )
    assert large == approx(np.log(1.1) / 10, rel=0.05)
    assert [*small, *single] == approx([*large, *large], rel=0.02)


@given(st.integers(0, 10_000))
def test_spreading_keeps_each_row_within_its_ages(seed):
    random = np.random.default_rng(seed)
    like, cut, counts = random.poisson(1, (1, 101)) * 1.0, random.integers(1, 100), random.uniform(0, 1e4, 2)
    (heads,) = headship.spread(like, np.zeros(2, int), np.array([0, cut]), np.array([cut - 1, 100]), counts)
    assert [heads[:cut].sum(), heads[cut:].sum()] == approx(counts)
