import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from popduck import demography as dem
from popduck.database.age_groups import OPEN, graduate_some, mortality_groups
from popduck.demography import life_table
from popduck.demography.ages import cohort_counts, cohort_rates, median_age
from popduck.demography.graduation import fit_to_parents
from popduck.demography.lifetable import life_expectancies
from popduck.demography.mortality import close_probabilities, mortality_trend
from shared_data import shared

AGE = np.arange(101)
DEATH_RATES = 0.0003 + 0.00002 * np.exp(0.1 * AGE) + 0.004 * (AGE == 0)
layouts = st.sets(st.integers(1, 100), max_size=30).map(lambda edges: sorted({0, *edges}))


@given(starts=layouts, data=st.data())
def test_graduation_keeps_group_totals_and_is_never_negative(starts, data):
    people = st.sampled_from([0, 0, 1, 5, 300, 1e6])
    counts = data.draw(st.lists(people, min_size=len(starts), max_size=len(starts)))
    single = dem.graduate(counts, starts)
    assert single.min() >= 0
    assert np.add.reduceat(single, starts) == pytest.approx(counts)


@pytest.mark.parametrize("open_age", [85, 100])
def test_graduation_is_closer_to_spains_single_ages_than_a_monotone_spline(open_age):
    table = np.loadtxt(shared("studies/ine-2024/data/population.csv"), delimiter=",", skiprows=1, usecols=4)
    truth, starts = table.reshape(2, 101), np.arange(0, open_age + 1, 5)
    groups = np.add.reduceat(truth, starts, axis=-1)
    below = np.pad(groups.cumsum(axis=-1), [(0, 0), (1, 0)])
    spline = np.diff(PchipInterpolator([*starts, 101], below, axis=-1)(np.arange(102)))
    assert np.abs(dem.graduate(groups, starts) - truth).sum() < np.abs(spline - truth).sum()


def test_graduation_follows_a_known_shape():
    shape = 100 + 40 * (AGE % 2)
    starts = np.arange(0, 101, 5)
    assert dem.graduate(np.add.reduceat(shape, starts) / 10, starts, shape) == pytest.approx(shape / 10)


def test_children_are_fitted_to_their_parents_single_ages():
    truth = np.random.default_rng(1).uniform(1, 50, (3, 10))
    group = np.arange(30).reshape(3, 10) // 5
    flat = (np.bincount(group.ravel(), truth.ravel()) / 5)[group]
    fitted = fit_to_parents(flat, group, np.zeros(3, int), truth.sum(axis=0, keepdims=True))
    assert fitted.sum(axis=0) == pytest.approx(truth.sum(axis=0))
    assert fitted.reshape(6, 5).sum(axis=1) == pytest.approx(truth.reshape(6, 5).sum(axis=1))


@pytest.mark.parametrize("open_age", [65, 85, 95])
def test_abridged_death_rates_give_the_same_life_expectancy(open_age):
    full = dem.life_table(DEATH_RATES)
    starts = [0, 1, *range(5, open_age + 1, 5)]
    abridged = np.add.reduceat(full.dx, starts) / np.add.reduceat(full.Lx, starts)
    assert dem.life_table(dem.mortality_schedule(abridged, starts)).ex[0] == pytest.approx(
        full.ex[0], abs=0.01
    )


def test_death_rates_with_no_open_group_are_extended():
    single = dem.mortality_schedule(DEATH_RATES[:90], AGE[:90], last_age=89)
    assert single[:90] == pytest.approx(DEATH_RATES[:90])
    assert single[90:100] == pytest.approx(DEATH_RATES[90:100], rel=0.03)


@pytest.mark.parametrize("rate", [0.0, 0.02])
def test_flat_death_rates_stay_flat(rate):
    assert dem.mortality_schedule([rate] * 4, [0, 5, 50, 60]) == pytest.approx(rate)


def test_rates_and_probabilities_give_the_same_table():
    table = dem.life_table(DEATH_RATES)
    again = dem.life_table(probabilities=table.qx)
    assert again.mx[:-1] == pytest.approx(DEATH_RATES[:-1])
    assert life_expectancies(dem.cohort_mortality(DEATH_RATES)) == pytest.approx(table.ex[[0, 65]], abs=0.01)


def test_a_lower_open_age_keeps_life_expectancy():
    full = dem.cohort_mortality(DEATH_RATES)
    assert life_expectancies(close_probabilities(full, 85)) == pytest.approx(
        np.array(life_expectancies(full))
    )


def test_mortality_trend_finds_a_steady_improvement():
    years = np.arange(2001.0, 2021)
    centre, level, fall = mortality_trend(years, DEATH_RATES * np.exp(-0.015 * (years[:, None] - 2018)))
    assert centre == 2018
    assert level == pytest.approx(DEATH_RATES, rel=0.001)
    assert fall == pytest.approx(0.015)


def test_mortality_is_bent_to_a_life_expectancy():
    schedules = np.stack([dem.cohort_mortality(DEATH_RATES)] * 3)
    bent = dem.bend_mortality(schedules, [45.0, 90.0, np.nan])
    assert life_expectancies(bent)[0][:2] == pytest.approx([45, 90])
    assert np.array_equal(bent[2], schedules[2])
    with pytest.raises(ValueError, match="life expectancy of 300"):
        dem.bend_mortality(schedules, 300)


def test_beta_schedule_has_its_moments():
    """The misprinted second parameter would turn a mean of 29.4 into 33.0."""
    total, mean, variance = dem.fertility_moments(dem.beta_schedule(1.34, 29.4, 30))
    assert (total, mean) == pytest.approx((1.34, 29.4), abs=0.001)
    assert variance == pytest.approx(30 + 1 / 12, abs=0.01)


@pytest.mark.parametrize(
    ("mean", "variance", "word"), [(60, 30, "mean age at birth of 60"), (30, 400, "variance")]
)
def test_impossible_beta_schedules_are_refused(mean, variance, word):
    with pytest.raises(ValueError, match=word):
        dem.beta_schedule(1.5, mean, variance)


def test_grouped_fertility_keeps_its_total_and_mean_age():
    truth = dem.beta_schedule(1.6, 31.5, 32)
    starts = np.array([15, 20, 25, 30, 35, 40])
    rates = np.add.reduceat(truth, starts) / [5, 5, 5, 5, 5, 10]
    single = dem.fertility_schedule(rates, [0, *starts[1:]], [19, 24, 29, 34, 39, 100])
    assert dem.fertility_moments(single)[:2] == pytest.approx((1.6, 31.5), abs=0.02)
    assert single[:15].sum() == single[50:].sum() == 0
    assert dem.fertility_schedule([0.001, 0.1, 0.002], [10, 15, 50], [14, 49, 54]).sum() == pytest.approx(
        3.515
    )


@pytest.mark.parametrize("by_cohort", [False, True])
def test_fertility_is_bent_to_its_targets(by_cohort):
    bent = dem.bend_fertility(dem.beta_schedule(1.6, 29, 32), 1.34, 32.8, by_cohort)
    assert dem.fertility_moments(bent, by_cohort)[:2] == pytest.approx((1.34, 32.8))


def test_cohort_conversions_keep_totals():
    schedule = dem.beta_schedule(1.6, 29, 32)
    by_cohort = dem.fertility_moments(cohort_rates(schedule), by_cohort=True)
    assert by_cohort[:2] == pytest.approx((1.6, 29))
    assert cohort_counts(np.array([4.0, 2, 6])) == pytest.approx([2, 3, 7])


def test_median_age_is_interpolated():
    assert median_age(np.array([10.0, 10, 40, 0])) == pytest.approx(2.25)


@pytest.mark.parametrize(("open_age", "gap"), [(75, 1.0), (80, 0.7), (85, 0.5), (100, 0.05)])
def test_real_tables_come_out_nearly_the_same_from_their_rates_and_their_probabilities(open_age, gap):
    rates = pl.read_parquet(shared("reference/un_countries/mortality.parquet"))
    rates = rates.with_columns(age=pl.col("age").str.extract(r"^(\d+)").cast(int))
    ages = sorted(set(rates["age"]))
    whole = life_table(
        rates.sort("country_code", "year", "sex", "age")["rate"].to_numpy().reshape(-1, len(ages)), ages=ages
    )
    ages = [age for age in ages if age <= open_age]
    by_risks = life_table(probabilities=whole.abridged(ages).qx, ages=ages)
    assert np.quantile(abs(by_risks.ex[:, 0] - whole.ex[:, 0]), 0.98) < gap


@pytest.mark.parametrize("width", [1, 5])
def test_an_open_group_does_not_take_the_rate_of_the_group_before(width):
    odds = 0.0002 + np.exp(0.125 * (np.arange(111) - 102))
    ages = sorted({1, *range(0, 81, width)})
    table = life_table(odds / (1 + odds)).abridged(ages)
    assert life_table(probabilities=table.qx, ages=ages).ex[0] == pytest.approx(table.ex[0], abs=0.3)


def test_groups_that_cover_only_some_ages_are_graduated_on_their_own():
    first = np.arange(20, 40, 5)
    single = graduate_some(np.full((1, 4), 500.0), first, first + 4)[0]
    assert single == pytest.approx(np.where(np.arange(101) // 20 == 1, 100, 0))


def test_death_rates_that_start_late_give_no_schedule():
    with pytest.raises(ValueError, match="no death rate for the ages 0 to 59"):
        mortality_groups(np.array([[0.02, 0.1]]), np.array([60, 80]), np.array([79, OPEN]), None)
