"""The geometric and logistic projections of totals. The figures are fictional."""

import numpy as np
import pytest
from pytest import approx

from popduck.demography.smallarea import METHODS, AreaFutures, observed
from studies import rows, write_study

FUTURE = np.arange(2021, 2051)


def projected(method, years, *totals):
    return METHODS[method](observed(years, totals, [0] * len(totals)), AreaFutures(2050)).totals


def test_geometric_growth_and_decline_keep_their_rates():
    found = projected("geometric", [2000, 2010, 2020], [5, 100, 200], [900, 400, 200], [0, 0, 50], [9, 9, 0])
    assert found[:, -1] == approx([1600, 25, 50, 0])


@pytest.mark.parametrize("years", [np.arange(2000, 2021), np.array([1980, 2000, 2020])])
@pytest.mark.parametrize("c", [3.0, 0.2, -0.1])
def test_a_logistic_history_is_continued(years, c):
    def curve(when):
        return 10_000 / (1 + c * np.exp(-0.07 * (when - 2010)))

    assert projected("logistic", years, curve(years))[0] == approx(curve(FUTURE), rel=1e-4)


def test_growth_that_speeds_up_has_no_ceiling_and_stays_finite():
    found = projected("logistic", [2000, 2010, 2020], [100, 110, 150], [70, 70, 70], [5, 3, 0])
    assert np.diff(np.log(found[0]), 2) == approx(0, abs=1e-9) and 150 < found[0, -1] < 150 * 1.36**3
    assert found[1:, -1] == approx([70, 0])


def test_two_counts_fix_no_ceiling():
    assert projected("logistic", [2010, 2020], [100, 200])[0, -1] == approx(1600)


def test_scenarios_lie_around_the_methods_own_path(built):
    settings = """[projections.towns]\nmethod = "geometric"\nlevel = "town"\nbase_year = 2020\nhorizon = 2040
        scenarios = ["low", "medium", "high"]"""
    tables = {
        "territories:territory_id,name,level,parent_id": [("R", "R", "region", ""), ("a", "A", "town", "R")],
        "population:territory_id,year,population": [("a", 2010, 1000), ("a", 2020, 1500)],
    }
    query = "select scenario, population from projected_totals where territory_id = 'a' and year = 2040"
    found = dict(rows(built("geometric", lambda folder: write_study(folder, settings, tables)), query))
    assert found["medium"] == approx(3375)
    assert found["low"] < 3375 < found["high"]
    assert (found["low"] * found["high"]) ** 0.5 == approx(3375, rel=0.01)
