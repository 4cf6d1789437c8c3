"""Grade progression on rolls written by hand, whose right future is plain."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from popduck.demography.schools import past, ranges
from popduck.demography.schools.progression import Progression

GRADES = np.arange(8)
PRIMARY, SECONDARY = GRADES < 4, GRADES >= 4


def steady():
    """Eight years of two primary schools, of 60 and 40 to a grade, and the secondary that they feed."""
    return np.tile([60.0 * PRIMARY, 40.0 * PRIMARY, 100.0 * SECONDARY], (8, 1, 1))


def forecast(rolls, later=1.0, extra=0.0):
    """Five years ahead [year, school, grade], in one group and place with 100 children of each age."""
    together, children = np.zeros(rolls.shape[1], dtype=int), np.full((6, *rolls.shape[1:]), 100.0)
    model = Progression.fitted(rolls, np.full(rolls.shape, 100.0), together, together)
    return model.forecast(children * later, children * 0 + extra)


def assert_fifty_to_a_grade(ahead):
    """Steadying a school's total moves all its grades alike, and by little."""
    assert ahead / ahead[:, -1:] == approx(1)
    assert ahead == approx(50, rel=0.1)


def test_steady_rolls_stay():
    assert forecast(steady()) == approx(steady()[:6])


def test_one_year_of_rolls_is_enough():
    assert forecast(steady()[:1]) == approx(steady()[:6])


def test_a_large_cohort_moves_up_and_on_to_the_school_that_it_feeds():
    rolls = steady()
    for back in range(4):
        rolls[-1 - back, 0, 3 - back] += 20
    secondary = forecast(rolls)[:, 2]
    assert [secondary[year].argmax() for year in range(1, 5)] == [4, 5, 6, 7]
    assert secondary[1, 4] / secondary[1, 5] == approx(1.2)


def test_entrants_follow_the_children():
    born_later = np.arange(6)[:, None, None] > GRADES
    assert forecast(steady(), later=np.where(born_later, 0.5, 1.0))[5].sum(axis=1) == approx([120, 80, 350])


def test_children_who_move_in_join_every_grade_once():
    came = np.arange(6)[:, None, None] >= 1
    moved = forecast(steady(), later=1 + 0.1 * came, extra=10.0 * (np.arange(6) == 1)[:, None, None])
    assert moved[1:] == approx(1.1 * steady()[:5])


@pytest.mark.parametrize("is_alone", [False, True])
@pytest.mark.parametrize(
    "preschool",
    [
        [56, 86, 80, 46, 64, 72, 70, 4],
        [56, 86, 80, 46, 64, 72, 70, 30],
        [0, 0, 0, 0, 0, 0, 0, 19],
        [0, 0, 0, 0, 0, 0, 0, 120],
        [20, 20, 20, 20, 20, 20, 20, 90],
        [19],
    ],
)
def test_a_change_in_preschool_does_not_reach_the_kindergarten(preschool, is_alone):
    rolls = np.tile([50.0 * (GRADES > 0), 200.0 * (GRADES > 0)], (len(preschool), 1, 1))
    rolls[:, 0, 0] = preschool
    assert_fifty_to_a_grade(forecast(rolls[:, : 2 - is_alone])[:, 0, 1:])


def test_a_preschool_as_large_as_its_kindergarten_may_close_most_of_its_places():
    rolls = np.tile([np.full(8, 50.0), 200.0 * (GRADES > 0)], (8, 1, 1))
    rolls[-1, 0, 0] = 4
    assert_fifty_to_a_grade(forecast(rolls)[:, 0, 1:])


def test_a_halved_intake_moves_up_where_the_grade_below_does_feed_the_next():
    rolls = steady()
    rolls[-1, :2, 0] = 30, 70
    ahead = forecast(rolls)[1, 0]
    assert ahead[1] / ahead[2] == approx(0.5)


def test_an_odd_year_is_no_trend():
    rolls = steady()
    rolls[-2] *= 0.85
    assert np.flatnonzero(past.upsets(rolls)[0]).tolist() == [6, 7]
    assert forecast(rolls) == approx(steady()[:6], rel=1e-4)


@pytest.mark.parametrize("since", [1, 2, 4])
def test_a_merger_is_no_growth(since):
    rolls = steady()
    rolls[-since:, 0] += rolls[-since:, 1]
    rolls[-since:, 1] = 0
    assert forecast(rolls)[5].sum(axis=1) == approx([400, 0, 400])


@pytest.mark.parametrize("since", [1, 3])
def test_a_new_school_keeps_what_it_took(since):
    rolls = np.pad(steady(), ((0, 0), (0, 1), (0, 0)))
    rolls[-since:, 0], rolls[-since:, 3] = 45 * PRIMARY, 15 * PRIMARY
    assert forecast(rolls)[5].sum(axis=1) == approx([180, 160, 400, 60])


def test_a_grade_may_move_to_another_school():
    rolls = steady()
    rolls[-1, :, 3] = 0, 0, 100
    assert forecast(rolls)[5].sum(axis=1) == approx([180, 120, 500])


def test_a_school_that_adds_a_grade_each_year_fills_up_and_stops():
    rolls = np.pad(steady(), ((0, 0), (0, 1), (0, 0)))
    rolls[-2, 3, 0] = rolls[-1, 3, :2] = 20
    assert forecast(rolls)[:, 3].sum(axis=1) == approx([40, 60, 80, 80, 80, 80])


def test_a_school_that_drops_a_grade_each_year_empties():
    rolls = steady()
    rolls[-2, 1, :1] = rolls[-1, 1, :2] = 0
    assert forecast(rolls)[:, 1].sum(axis=1) == approx([80, 40, 0, 0, 0, 0])


def test_hidden_and_missing_cells_are_not_zero_but_a_listed_zero_is():
    rolls, is_listed = steady(), steady() > 0
    rolls[-1, 0, 2] = rolls[-1, 1] = np.nan
    rolls[-1, 1, 4:] = 0
    rolls[3, 2] = rolls[-1, 2, 5] = rolls[2, 0, 1] = 0
    is_listed[3, 2] = is_listed[-1, 2, 5] = False
    expected = steady()
    expected[2, 0, 1] = 0
    assert past.filled(rolls, is_listed) == approx(expected)


def test_a_grade_that_is_always_hidden_is_small():
    rolls = steady()
    rolls[:, 2, 3] = np.nan
    assert past.filled(rolls, rolls != 0)[:, 2, 3].max() < 10


def test_blanks_for_grades_and_years_that_a_school_lacks_are_nobody():
    rolls = steady()
    rolls[-2:, 1] = 0
    assert past.filled(np.where(rolls > 0, rolls, np.nan), rolls >= 0) == approx(rolls)


def test_a_last_year_with_few_schools_closes_none():
    rolls = steady()
    rolls[-1, [0, 2]] = 0
    assert past.last_full_year(rolls) == 6


@given(st.integers(0, 10_000), st.integers(1, 7), st.floats(0, 0.9))
def test_any_rolls_give_finite_pupils_and_no_closed_school_reopens(seed, years, empty):
    random = np.random.default_rng(seed)
    rolls = random.poisson(20, (years, 5, 8)) * (random.random((years, 5, 8)) > empty) * 1.0
    ahead = forecast(rolls)
    assert np.isfinite(ahead).all() and ahead.min() >= 0
    assert ahead[0] == approx(rolls[-1])
    assert not ahead[:, ~rolls[-1].any(axis=1)].any()


@pytest.mark.parametrize("swing", [0.02, 0.15])
def test_ranges_are_sized_by_the_studys_own_errors(swing):
    random, group = np.random.default_rng(1), np.arange(400)
    level = 80 * np.exp(np.cumsum(random.normal(0, swing, (12, 400, 1)), axis=0))
    rolls, children = random.poisson(level * PRIMARY) * 1.0, np.full((12, 400, 8), 100.0)
    known = rolls[:9], children[:9], group, group
    pupils = Progression.fitted(*known).forecast(children[8:], children[8:] * 0).sum(axis=-1)
    width = ranges.widths(pupils, ranges.own_factors(*known), pupils * 0)
    (lower, upper), truth = ranges.limits(pupils, width), rolls[8:].sum(axis=-1)
    assert ((lower <= truth) & (truth <= upper))[1:].mean(axis=1) == approx(0.8, abs=0.07)
    assert ranges.chance_over(upper, pupils, width)[1:] == approx(0.1, abs=1e-3)
