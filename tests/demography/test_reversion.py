import numpy as np
import pytest

from popduck.database.standards import standards
from popduck.demography import life_table
from popduck.demography.fertility_trend import FertilityTrend, convergence
from popduck.demography.mortality import mortality_trend
from popduck.demography.reversion import (
    LEAST_PERSISTENCE,
    USUAL_RATE,
    Pace,
    common_course,
    local_course,
    usual_rate,
)


def path(rates, size=1e6, years=40, persistence=None):
    rates = np.atleast_2d(rates)
    people, together = np.where(np.isnan(rates), 0, size), np.zeros(len(rates), dtype=int)
    pace = Pace(np.nan_to_num(rates), people, np.ones_like(rates))
    common = common_course(pace.of_groups(together).without_spikes(), USUAL_RATE, years)
    sizes = np.full(len(rates), size)
    return (common + local_course(pace, sizes, together, together, years, persistence)).squeeze()


@pytest.mark.parametrize("rate", [-0.008, 0, 0.012])
def test_steady_migration_goes_on(rate):
    assert path(np.full(20, rate)) == pytest.approx(np.full(40, rate), abs=0.0003)


def test_a_boom_and_a_bust_end_at_the_same_level():
    cycle = 0.008 + 0.012 * np.cos(np.linspace(-2 * np.pi, 0, 20, endpoint=False))
    boom, bust = path(cycle), path(np.roll(cycle, 10))
    assert boom[0] - boom[-1] == pytest.approx(0.72 * (cycle[-1] - boom[-1])) and bust[0] < 0
    assert (np.diff(boom) < 0).all() and (np.diff(bust) > 0).all()
    assert boom[-1] == pytest.approx(bust[-1], abs=1e-5) and USUAL_RATE < boom[-1] < 0.008


@pytest.mark.parametrize("year", [5, -1])
def test_a_correction_of_the_register_is_not_migration(year):
    rates = np.full(20, 0.005)
    rates[year] = -0.03
    assert path(rates) == pytest.approx(np.full(40, 0.005), abs=0.0003)


def test_a_steady_lead_lasts_more_than_one_in_a_boom_and_all_add_up_to_nothing():
    leads = np.outer([0.01, -0.01], np.ones(20))
    steady, booming = path(USUAL_RATE + leads), path(USUAL_RATE + leads + 0.012 * np.cos(np.arange(20) / 3))
    assert steady.mean(axis=1) == pytest.approx(np.full(40, USUAL_RATE))
    kept = [(each[-1, 0] - each[-1, 1]) / 0.02 for each in (steady, booming)]
    assert 1 > kept[0] > 0.75 and 0.35 > kept[1] > LEAST_PERSISTENCE


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_the_share_of_a_lead_that_lasts_can_be_stated(share):
    found = path(USUAL_RATE + np.outer([0.01, -0.01], np.ones(20)), persistence=share)
    assert found[-1] == pytest.approx(USUAL_RATE + share * np.array([0.01, -0.01]), abs=1e-5)


def test_only_countries_that_live_nearly_as_long_as_the_leaders_usually_gain_migrants():
    assert usual_rate(np.array([82, 77.6, 66]), 2010) == pytest.approx([USUAL_RATE, 0, -0.001])
    assert usual_rate(np.array([74]), 1980) == pytest.approx(USUAL_RATE)


def test_no_history_gives_no_course():
    assert np.isnan(path(np.full(5, np.nan))).all()


YEARS, FUTURE = np.arange(2000.0, 2020), np.arange(2020.0, 2100)


def test_high_fertility_falls_to_about_replacement_within_the_century():
    found = FertilityTrend(YEARS, np.linspace(7.8, 7.0, 20)).course(FUTURE)
    assert (np.diff(found) < 0).all() and 6.9 < found[0] < 7 and 1.8 < found[-1] < 2.3


def test_low_fertility_goes_on_falling_for_a_while_and_then_recovers_in_part():
    found = FertilityTrend(YEARS, np.linspace(1.9, 1.3, 20)).course(FUTURE)
    assert 1.27 < found[0] < 1.3 and found[3] < found[0] and 1.45 < found[-1] < 1.6


def test_a_chance_year_in_a_small_place_is_not_carried_forward():
    totals = np.append(1.5 + 0.12 * (-1) ** np.arange(19), 1.8)
    town, country = (FertilityTrend(YEARS, totals, births).course(FUTURE)[0] for births in (100, 1e6))
    assert town < 1.63 and country > 1.75


def test_the_years_since_the_last_rates_are_bridged():
    trend = FertilityTrend(YEARS, np.linspace(4, 3, 20))
    assert trend.course(FUTURE[5:]) == pytest.approx(trend.course(FUTURE)[5:])


def test_places_converge_in_order_and_together_have_the_same_children():
    totals, women = np.array([1.3, 1.7, 4.0]), np.array([3.0, 2.0, 1.0])
    found = totals * convergence(totals, women, np.zeros(3, dtype=int), 50)
    assert (np.diff(found) > 0).all() and found[-1, 2] / found[-1, 0] < 1.6
    assert found @ women == pytest.approx(np.full(50, totals @ women))


@pytest.mark.parametrize(("shocked", "is_left_out"), [([16, 17], True), ([18, 19], False)])
def test_a_pandemic_is_left_out_of_mortality_once_it_has_passed(shocked, is_left_out):
    rates = np.tile(standards().death_rates(80)[0], (20, 1))
    rates[shocked] *= 1.2
    assert (mortality_trend(YEARS, rates)[1] == pytest.approx(rates[0])) == is_left_out


def test_the_standard_tables_live_as_long_as_their_levels_and_gain_as_countries_have():
    standard = standards()
    for level in (50, 62, 80, 86):
        assert life_table(standard.death_rates(level)).ex[:, 0].mean() == pytest.approx(level, abs=2)
    men = standard.death_rates(78)[0]
    gain = life_table(men * np.exp(-10 * standard.fall[0])).ex[0] - life_table(men).ex[0]
    assert gain == pytest.approx(2.3, abs=0.3)


def test_the_course_of_one_country_does_not_depend_on_another():
    rng = np.random.default_rng(1)
    size, rates, root = rng.lognormal(9, 2, 60), rng.normal(0, 0.01, (60, 20)), np.arange(60) // 30

    def course(count):
        pace = Pace(rates[:count], np.outer(size[:count], np.ones(20)), np.ones((count, 20)))
        return local_course(pace, size[:count], root[:count], root[:count], 30)[:, :30]

    assert course(60) == pytest.approx(course(30))


def test_migration_that_offsets_natural_growth_lasts():
    natural, together = np.linspace(-0.006, 0.006, 60), np.zeros(60, dtype=int)
    size = np.full(60, 1e5)

    def lasting(migration, natural_growth):
        rates = np.outer(migration, np.ones(3))
        pace = Pace(rates, np.outer(size, np.ones(3)), np.ones_like(rates))
        return local_course(pace, size, together, together, 40, None, natural_growth)[-1]

    assert lasting(-natural, natural) == pytest.approx(-natural, abs=0.0005)
    assert np.abs(lasting(-natural, None)).max() < 0.004
    # Where migration adds to natural growth, it fades as usual.
    assert lasting(natural, natural) == pytest.approx(lasting(natural, None))
