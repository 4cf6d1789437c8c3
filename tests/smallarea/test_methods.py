import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from popduck.demography.smallarea import METHODS, AreaFutures, observed, past_errors
from popduck.demography.smallarea.auto import CANDIDATES, choose
from popduck.demography.smallarea.cohorts import SYNTHETIC
from popduck.demography.smallarea.simple import cohort_ratios
from popduck.demography.uncertainty import Places
from smallarea.fictional import YEARS, history_to, outturn, region


def awkward(case):
    """A history to 2010 with one of the troubles that real series have."""
    totals, ages, area = region(1, 1) if case == "one territory" else region(9, 2)
    years = {"gaps": [2000, 2001, 2005, 2010], "one year": [2010], "two years": [2009, 2010]}
    years = np.array(years.get(case, range(2004, 2011)))
    totals, ages = totals[:, years - 2000], ages[:, years - 2000]
    breaks, with_ages = np.zeros(totals.shape, dtype=bool), slice(None)
    if case == "new territory":
        totals[0, :-1], ages[0, :-1], totals[1, 2], ages[2, 3] = np.nan, np.nan, np.nan, np.nan
    elif case == "empty villages":
        totals[0], totals[1, -2:], totals[2, :-1] = 0, 0, 0
    elif case == "empty area":
        totals[area == 1] = 0
    elif case == "census":
        totals[:, -1] *= 1.3
        breaks[:, -1] = True
    elif case == "ages in the base only":
        with_ages = slice(-1, None)
    elif case == "ages before the base only":
        with_ages = slice(-1)
    elif case == "totals only":
        with_ages = slice(0)
    return observed(years, totals, area, age_years=years[with_ages], ages=ages[:, with_ages], breaks=breaks)


CASES = (
    *("one territory", "gaps", "one year", "two years", "new territory", "empty villages", "empty area"),
    *("census", "ages in the base only", "ages before the base only", "totals only"),
)


@pytest.mark.parametrize("controlled", [True, False])
@pytest.mark.parametrize("case", CASES)
def test_every_method_adds_up_whatever_the_history(case, controlled):
    history = awkward(case)
    areas = history.by_area(history.base)[:, None] * 1.01 ** np.arange(1, 6) + 3
    for method in METHODS.values():
        projection = method(history, AreaFutures(2015, areas if controlled else None))
        assert (projection.totals >= 0).all()
        assert (projection.totals <= 1.5 * history.base[:, None] + 5).all()
        assert (projection.ages is not None) == history.has_ages
        json.dumps(projection.choices, allow_nan=False)
        if controlled:
            assert_allclose(history.by_area(projection.totals), areas)
        for area, rows in history.members.items() if projection.ages else ():
            ages = projection.ages(area)
            assert (ages >= 0).all()
            assert_allclose(ages.sum(axis=(2, 3)), projection.totals[rows], rtol=1e-9, atol=1e-9)
    places = Places.of(history.pace(), history.base, history.area, history.has_ages)
    widths = past_errors(history, projection.method).local_widths(history, projection.totals)
    assert np.isfinite(widths).all() and (widths >= 0).all() and (places.area_scales(5) > 0).all()


@pytest.mark.parametrize("name", METHODS)
def test_a_control_is_met_by_sex_and_age(name):
    data = region()
    control = outturn(2015, *data)
    projection = METHODS[name](history_to(2015, *data), control)
    for area in range(3):
        assert_allclose(projection.ages(area).sum(axis=0), control.ages[area], rtol=1e-9)


def test_the_methods_differ():
    data = region()
    totals = [method(history_to(2015, *data), outturn(2015, *data)).totals for method in METHODS.values()]
    assert all(np.abs(one / other - 1).max() > 1e-3 for one, other in combinations(totals, 2))


@pytest.mark.parametrize(
    "change",
    [{"turnover": 0.1}, {"shrinkage": 5}, {"level_damping": 0.5}, {"shape_damping": 0.5}, {"window": 2}],
)
def test_every_cohort_setting_changes_the_result(change):
    history, control = history_to(2015, *region()), AreaFutures(2020)
    usual, changed = (
        cohort_ratios(history, control, each) for each in (SYNTHETIC, replace(SYNTHETIC, **change))
    )
    assert np.abs(usual.ages(0) - changed.ages(0)).max() > 0.1


def test_simple_methods_by_hand():
    history = observed([2000, 2010], [[100, 200], [400, 200]], [0, 0])
    assert_allclose(METHODS["trend"](history, AreaFutures(2020)).totals[:, -1], [300, 100])
    control = AreaFutures(2020, np.full((1, 10), 800.0))
    assert_allclose(METHODS["trend"](history, control).totals[:, -1], [600, 200])
    assert_allclose(METHODS["constant_share"](history, control).totals[:, -1], [400, 400])


@pytest.mark.parametrize("name", METHODS)
def test_a_break_is_not_a_trend(name):
    totals = np.full((4, 8), 1000.0)
    totals[0, 5:], totals[1, 5:] = 1400, 600
    breaks = np.zeros(totals.shape, dtype=bool)
    breaks[:2, 5] = True
    projection = METHODS[name](observed(YEARS[:8], totals, [0] * 4, breaks=breaks), AreaFutures(2017))
    last = projection.totals[:, -1]
    assert_allclose(last / last.sum(), totals[:, -1] / 4000)
    assert_allclose(last.sum(), 4000, rtol=0.004)  # the area drifts a little toward the usual migration


def test_auto_follows_trends_only_where_they_have_lasted():
    def weight_of_trend(**growth):
        totals, _, area = region(300, **growth)
        weights = choose(history_to(2020, totals, None, area)).weights
        return dict(zip((each.method for each in CANDIDATES), weights, strict=True))

    lasting, chance = weight_of_trend(drift=0.01, noise=0.002), weight_of_trend(drift=0, noise=0.01)
    assert lasting["trend"] > 100 * lasting["constant_share"]
    assert chance["trend"] < chance["constant_share"]


def test_the_control_plays_no_part_in_what_auto_chooses():
    data = region()
    history = history_to(2015, *data)
    assert (
        METHODS["auto"](history, outturn(2015, *data)).choices
        == METHODS["auto"](history, AreaFutures(2040)).choices
    )


@pytest.mark.parametrize(
    ("years", "totals", "message"),
    [
        ([2001, 2000], [[1, 1]], "ascending"),
        ([2000, 2001], [[1]], "totals is"),
        ([2000, 2001], [[1, np.nan]], "unknown in the base year"),
        ([2000, 2001], [[-1, 1]], "negative"),
    ],
)
def test_a_bad_history_is_refused(years, totals, message):
    with pytest.raises(ValueError, match=message):
        observed(years, totals, [0])
