import numpy as np
import pytest

from popduck.database.standards import standards
from popduck.demography import life_table
from popduck.demography.reversion import USUAL_RATE, Pace, course, fertility_course


def path(rates, size=1e6, years=40):
    rates = np.atleast_2d(rates)
    people, together = np.where(np.isnan(rates), 0, size), np.zeros(len(rates), dtype=int)
    pace = Pace(np.nan_to_num(rates), people, np.ones_like(rates))
    return course(pace, np.full(len(rates), size), together, together, years).squeeze()


@pytest.mark.parametrize("rate", [-0.008, 0, 0.012])
def test_steady_migration_goes_on(rate):
    assert path(np.full(20, rate)) == pytest.approx(np.full(40, rate), abs=0.0003)


def test_a_boom_and_a_bust_end_at_the_same_level():
    cycle = 0.008 + 0.012 * np.cos(np.linspace(-2 * np.pi, 0, 20, endpoint=False))
    boom, bust = path(cycle), path(np.roll(cycle, 10))
    assert boom[0] > 0.015 and bust[0] < 0
    assert (np.diff(boom) < 0).all() and (np.diff(bust) > 0).all()
    assert boom[-1] == pytest.approx(bust[-1], abs=1e-5) and USUAL_RATE < boom[-1] < 0.008


@pytest.mark.parametrize("year", [5, -1])
def test_a_correction_of_the_register_is_not_migration(year):
    rates = np.full(20, 0.005)
    rates[year] = -0.03
    assert path(rates) == pytest.approx(np.full(40, 0.005), abs=0.0003)


def test_leads_and_lags_fade_and_add_up_to_nothing():
    found = path(np.outer([0.013, -0.007], np.ones(20)))
    assert found.mean(axis=1) == pytest.approx(np.full(40, 0.003))
    assert 0.01 < found[0, 0] < 0.013 and found[-1, 0] == pytest.approx(0.003, abs=1e-4)


def test_no_history_gives_no_course():
    assert np.isnan(path(np.full(5, np.nan))).all()


def test_low_fertility_returns_to_its_mean_and_high_fertility_is_held():
    years, future = np.arange(2000.0, 2020), np.arange(2020.0, 2080)
    falling = np.linspace(1.9, 1.3, 20)
    found = fertility_course(years, falling, falling[-3:].mean(), future)
    assert found[[0, -1]] == pytest.approx([1.33, 1.6], abs=0.001)
    assert fertility_course(years, falling + 2, 3.33, future) == pytest.approx(np.full(60, 3.3))


def test_the_standard_tables_live_as_long_as_their_levels_and_gain_as_countries_have():
    standard = standards()
    for level in (50, 62, 80, 86):
        assert life_table(standard.death_rates(level)).ex[:, 0].mean() == pytest.approx(level, abs=2)
    men = standard.death_rates(78)[0]
    gain = life_table(men * np.exp(-10 * standard.fall[0])).ex[0] - life_table(men).ex[0]
    assert gain == pytest.approx(2.3, abs=0.3)
