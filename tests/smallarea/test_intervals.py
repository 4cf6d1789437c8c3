import numpy as np
from numpy.testing import assert_allclose

from popduck.demography.smallarea import METHODS, Control, past_errors
from smallarea.fictional import history_to, outturn, region

METHOD = METHODS["damped_share"]


def test_ranges_cover_what_they_claim_in_a_steady_world():
    totals, _, area = region(2000, 10, drift=0.005, noise=0.01)
    history = history_to(2015, totals, None, area)
    projected = METHOD(history, outturn(2015, totals, None, area)).totals
    lower, upper = past_errors(history, METHOD, controlled=True).ranges(history, projected)
    found = totals[:, -5:, None]
    covered = ((lower <= found) & (found <= upper)).mean(axis=0)
    assert_allclose(covered[:, 0], 0.8, atol=0.05)
    assert_allclose(covered[:, 1], 0.95, atol=0.025)


def test_ranges_nest_and_widen_beyond_what_history_tests():
    history = history_to(2008, *region())
    errors, projected = past_errors(history, METHOD, controlled=False), METHOD(history, Control(2040)).totals
    assert errors.tested == {"total": 8, "school": 8, "working": 8, "old": 8}
    lower, upper = errors.ranges(history, projected)
    assert (
        np.diff([lower[..., 1], lower[..., 0], projected, upper[..., 0], upper[..., 1]], axis=0) > 0
    ).all()
    assert (upper[:, -1, 0] / projected[:, -1] > upper[:, 7, 0] / projected[:, 7]).all()


def test_the_control_leaves_no_doubt_about_a_territory_alone_in_its_area():
    totals, _, area = region()
    area[0] = 3
    history = history_to(2015, totals, None, area)
    projected = METHOD(history, outturn(2015, totals, None, area)).totals
    for controlled in (True, False):
        lower, upper = past_errors(history, METHOD, controlled).ranges(history, projected)
        assert (lower[0] == upper[0]).all() == controlled
        assert (lower[1:] < upper[1:]).all()


def test_too_little_history_gives_no_range():
    assert not past_errors(history_to(2000, *region()), METHOD, controlled=True).spreads
    assert not past_errors(history_to(2002, *region(1, 1)), METHOD, controlled=False).spreads
