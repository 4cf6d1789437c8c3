import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_array

from popduck.demography.smallarea import METHODS, observed, past_errors
from popduck.demography.uncertainty import MULTIPLES, Places
from smallarea.fictional import history_to, outturn, region

METHOD = METHODS["damped_share"]


def places(history, members=None):
    return Places.of(history.pace(), history.base, history.area, history.has_ages, members)


@pytest.mark.parametrize(("drift", "noise"), [(0.005, 0.01), (0.01, 0.04)])
def test_ranges_cover_what_they_claim_in_a_steady_world(drift, noise):
    totals, _, area = region(2000, 10, drift=drift, noise=noise)
    history = history_to(2015, totals, None, area)
    projected = METHOD(history, outturn(2015, totals, None, area)).totals
    widths = past_errors(history, METHOD, has_ages=False).local_widths(history, projected)
    covered = (abs(np.log1p(projected) - np.log1p(totals[:, -5:]))[..., None] <= widths).mean(axis=(0, 1))
    assert_allclose(covered[0], 0.8, atol=0.05)
    assert_allclose(covered[1], 0.95, atol=0.025)


def test_ranges_nest_and_widen_beyond_what_history_tests():
    history = history_to(2008, *region())
    errors = past_errors(history, METHOD)
    widths = errors.local_widths(history, np.repeat(history.base[:, None], 30, axis=1))
    assert errors.tested == 8
    assert (widths > 0).all() and (np.diff(widths, axis=1) > 0).all() and (np.diff(widths) > 0).all()


def test_only_its_areas_error_is_left_to_a_whole_area_or_a_territory_alone_in_one():
    totals, _, area = region()
    area[0] = 3
    history = history_to(2015, totals, None, area)
    assert (places(history).local_scales(5).all(axis=1) == (area != 3)).all()
    whole = places(history, csr_array(np.stack([area == 1, area >= 0]) * 1.0))
    assert not whole.local_scales(5).any() and whole.area_scales(5).all()


def test_no_history_gives_the_prior_which_is_wider_than_after_calm_years():
    calm = region(drift=0.0, noise=0.001)
    first, later = history_to(2000, *calm), history_to(2015, *calm)
    widths = past_errors(first, METHOD).local_widths(first, first.base[:, None])
    assert_allclose(widths, places(first).local_scales(1)[..., None] * MULTIPLES)
    assert (places(first).area_scales(10) > places(later).area_scales(10)).all()


def test_a_city_can_gain_no_more_people_than_its_one_neighbour_loses():
    history = observed([2020], [[90_000], [10_000]], [0, 0])
    city, town = past_errors(history, METHOD, has_ages=False).local_widths(history, history.base[:, None])
    assert_allclose(town, places(history).local_scales(1)[1, :, None] * MULTIPLES)
    assert_allclose(90_001 * city, 10_001 * town)
