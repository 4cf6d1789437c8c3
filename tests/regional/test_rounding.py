"""Whole persons: the kernel, and territories with zones."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popduck.database.rounding import round_places
from popduck.demography.rounding import whole_persons


def forest(seed, leaves, size, ages, filled=0.8):
    """A country, its regions, their provinces and the provinces' villages, each the sum of its children."""
    random = np.random.default_rng(seed)
    level = size * random.lognormal(0, 1.5, (leaves, 1, 1)) * random.random((leaves, 2, ages))
    population, parent = level * (random.random(level.shape) < filled), np.array([], dtype=int)
    level = population
    for count in (max(leaves // 4, 1), 2, 1):
        _, above = np.unique(random.integers(0, count, len(level)), return_inverse=True)
        parent = np.concatenate([parent, len(population) + above])
        level = np.stack([level[above == each].sum(axis=0) for each in range(above.max() + 1)])
        population = np.concatenate([population, level])
    return population, np.append(parent, -1)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 40), st.sampled_from([0.002, 0.05, 1, 300]), st.integers(1, 25))
def test_parts_add_up_and_totals_ignore_their_detail(seed, leaves, size, ages):
    exact, parent = forest(seed, leaves, size, ages)
    whole = whole_persons(exact, parent)
    summed = np.zeros_like(whole)
    np.add.at(summed, parent[:-1], whole[:-1])
    assert (summed[leaves:] == whole[leaves:]).all()
    assert whole.min() >= 0
    assert np.abs(whole - exact).max() < 2
    totals = exact.sum(axis=(1, 2), keepdims=True)
    assert (whole.sum(axis=(1, 2), keepdims=True) == whole_persons(totals, parent)).all()
    assert np.abs(whole.sum(axis=(1, 2), keepdims=True) - totals).max() < 1


def test_cells_go_to_a_neighbouring_whole_number_and_age_groups_stay_close():
    exact, parent = forest(1, 400, 0.3, 100, filled=1)
    error = whole_persons(exact, parent) - exact
    assert np.abs(error).max() < 1
    assert np.abs(error.reshape(-1, 2, 10, 10).sum(axis=-1)).max() < 3


def test_empty_cells_stay_empty_where_there_is_any_room():
    exact, parent = forest(2, 400, 5, 100)
    assert (whole_persons(exact, parent)[exact == 0] == 0).all()


def test_thin_old_ages_are_not_rounded_away():
    village = np.concatenate([np.full(80, 2.6), np.full(20, 0.3)])[None, None]
    assert whole_persons(village, np.array([-1]))[..., 80:].sum() == 6


def test_whole_numbers_are_left_alone():
    exact = np.array([[[3.0, 0, 5]], [[1, 0, 4 + 1e-11]], [[2, 0, 1 - 1e-11]]])
    assert (whole_persons(exact, np.array([-1, 0, 0])) == np.rint(exact)).all()


def test_an_empty_cell_takes_a_person_only_when_the_totals_force_it():
    # The one person goes to the larger village, which has only men, while the parent's is a woman.
    exact = np.array([[0.4, 0.6], [0.4, 0], [0, 0.3], [0, 0.3]])[..., None]
    assert whole_persons(exact, np.array([-1, 0, 0, 0]))[..., 0].tolist() == [[0, 1], [0, 1], [0, 0], [0, 0]]


def test_children_of_a_partial_parent_are_rounded_on_their_own():
    exact = np.array([100.2, 10.6, 20.6])[:, None, None]
    assert whole_persons(exact, np.array([-1, 0, 0])).ravel().tolist() == [100, 11, 21]


@pytest.mark.parametrize("bad", [-1.0, np.nan])
def test_negative_and_missing_counts_are_refused(bad):
    with pytest.raises(ValueError, match="not negative"):
        whole_persons(np.full((1, 1, 1), bad), np.array([-1]))


def test_zones_are_sums_of_rounded_members_in_any_row_order():
    links = [(child, "P", 1, False) for child in "abc"] + [(child, "Z", 1, True) for child in "ab"]
    lineage = pl.DataFrame(links, schema=["territory_id", "ancestor_id", "depth", "is_zone"], orient="row")
    exact = {"P": 4.1, "Z": 2.7, "a": 1.35, "b": 1.35, "c": 1.4}
    for names in (list(exact), list(exact)[::-1]):
        places = pl.DataFrame({"slice": 0, "territory_id": names})
        whole = round_places(places, np.array([exact[name] for name in names])[:, None, None], lineage)
        assert dict(zip(names, whole.ravel(), strict=True)) == {"P": 4, "Z": 2, "a": 1, "b": 1, "c": 2}
