import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import csr_array

import simulated
from engine.towns import varied_towns
from popduck.demography import beta_schedule, cohort_mortality
from popduck.demography.ages import cohort_rates
from popduck.demography.draws import ErrorModel, JointErrors
from popduck.demography.mortality import hazards
from popduck.demography.uncertainty import AGES, MULTIPLES, blended_swing, errors_at
from popduck.engine import Fertility, Mortality, Problem, solve
from popduck.engine.additions import Chance
from popduck.engine.loop import each_year
from popduck.engine.settling import settled
from popduck.engine.trajectories import Ensemble, migration_to_reach, pooled, simulate

GROUPS = np.array([[0, 100], [0, 4], [5, 100]])
LIMITS = [0.025, 0.1, 0.5, 0.9, 0.975]


def closed(sizes, years, children=1.8):
    """Fictional places of these sizes, with no migration. The more `children`, the younger they are."""
    people = simulated.history(1.0, 0)[0][0] * (children / 2.1) ** (-simulated.AGES / 30)
    base = people / people.sum() * np.reshape(sizes, (-1, 1, 1, 1))
    mortality = Mortality(hazards(cohort_mortality(simulated.DEATH_RATES))[None, None, None])
    rates = cohort_rates(beta_schedule(children, 30, 30))[None, None, None]
    return Problem(base, 0, years, mortality, Fertility(rates))


def joint(scales, years, people, sums=(), area=None):
    """Errors whose `scales` are added each year, for the places and then their `sums`."""
    widths = np.multiply.outer(np.outer(scales, np.arange(1, years + 1)), MULTIPLES)
    streams = [f"{at} {area is None}" for at in range(len(scales))]
    members = csr_array(np.reshape(sums, (-1, len(people))) * 1.0)
    return JointErrors.fitted(streams, widths, members, np.array(people, dtype=float), area)


def ensemble(sizes, years=10, children=1.8, own=0.004, **changes):
    """One area, whose total is off by a scale of 0.4% for each year. Its places are off by their `own`."""
    problem, area = closed(sizes, years, children), np.zeros(len(sizes), dtype=int)
    run = solve(problem)
    scenario = run.stocks[:, 1:].sum(axis=(2, 3)), run.births.sum(axis=(2, 3)), run.deaths.sum(axis=(2, 3))
    errors = ErrorModel(
        1,
        tuple(map(str, sizes)),
        area,
        *(each.swapaxes(0, 1) for each in scenario),
        joint(np.broadcast_to(own if len(sizes) > 1 else 0.0, len(sizes)), years, sizes, area=area),
        joint([0.004], years, [sum(sizes)]),
    )
    return Ensemble(pooled([problem], np.arange(len(sizes))), replace(errors, **changes))


def assert_has_ranges(errors, scale):
    """The limits of the `errors` are those of the `scale`, to a tenth of the width, and their median is 0."""
    found = np.quantile(errors, LIMITS) / scale
    assert_allclose(found[[0, 1, 3, 4]], [-2.571, -1.476, 1.476, 2.571], rtol=0.1)
    assert abs(found[2]) < 0.1


def test_draws_become_errors_with_both_ranges():
    found = errors_at(np.array([-2.571, -1.476, 0, 0.738, 1.476, 2.571]), np.array([0.2, 0.5]))
    assert_allclose(found, [-0.5, -0.2, 0, 0.1, 0.2, 0.5])


@pytest.mark.parametrize(("size", "children"), [(1e7, 7.0), (1e7, 1.2), (200, 1.8)])
def test_a_young_country_an_old_one_and_a_village_have_their_ranges_at_every_horizon(size, children):
    place = ensemble([size], 90, children)
    totals = simulate(place, GROUPS, range(3000))[0, :, 0]
    scenario = solve(place.problem).stocks[0].sum(axis=(1, 2, 3))
    for year in (5, 25, 50, 90):
        assert_has_ranges(np.log1p(totals[:, year]) - np.log1p(scenario[year]), 0.004 * year)


def test_a_young_country_grows_by_births_and_its_accounts_close():
    country = ensemble([1e7], 50, children=7.0)
    people, *_, births, deaths = simulate(country, GROUPS, range(400))[:, :, 0]
    assert np.median(people[:, -1]) > 5e7
    birth_rate, migration_rate = births / people, (np.diff(people, append=np.nan) - births + deaths) / people
    assert np.corrcoef(np.nanmean(birth_rate, axis=1), np.log(people[:, -1]))[0, 1] > 0.5
    assert np.quantile(abs(migration_rate[:, :-1]), 0.95) < 0.025
    for account, *_ in each_year(country.repeated(range(20))):
        assert_allclose(account.start - account.deaths + account.net_arrivals, account.end, atol=1e-6)
        assert min(account.end.min(), account.deaths.min(), account.births.min()) >= 0


def test_towns_have_their_own_error_and_their_areas():
    sizes, own = [300, 5_000, 80_000, 90_000, 100_000], np.array([0.012, 0.006, 0.004, 0.004, 0.003])
    towns = ensemble(sizes, own=own)
    totals = simulate(towns, GROUPS, range(4000))[0, ..., -1]
    scenario = solve(towns.problem).stocks[:, -1].sum(axis=(1, 2, 3))
    assert_has_ranges(np.log(totals.sum(axis=1) / scenario.sum()), 0.04)
    for town, scale in enumerate(10 * np.hypot(own, 0.004)):
        assert_has_ranges(np.log(totals[:, town] / scenario[town]), scale)


def test_a_zone_has_its_range_though_its_towns_alone_would_cancel_out():
    sizes, zone = [1000.0] * 40, np.arange(40) < 16
    local = joint([0.006] * 40 + [0.003], 10, sizes, zone, np.zeros(40, dtype=int))
    errors = replace(ensemble(sizes).errors, local=local, of_areas=None)
    growth = errors.drawn(range(4000)).totals[-1] / errors.cohorts[-1].sum(axis=-1)
    assert_has_ranges(np.log(growth[:, zone].mean(axis=1)), 0.03)
    assert_has_ranges(np.log(growth[:, 0]), 0.06)


def test_areas_miss_together_as_far_as_the_range_of_their_sum_asks():
    """Four equal areas with a correlation r have a mean with the variance r + (1 - r) / 4."""
    areas = joint([0.004] * 4 + [0.003], 1, [1e6] * 4, [1] * 4)
    correlation = (areas.weights @ areas.weights.T).toarray()
    assert_allclose(correlation[0], [1] + [(0.75**2 - 0.25) / 0.75] * 3, rtol=1e-3)
    assert_array_equal(areas.part(np.array([2])).normals(1, range(4)), areas.normals(1, range(4))[..., 2:3])


@pytest.mark.parametrize("children", [7.0, 1.2])
def test_the_migrants_that_reach_an_error_allow_for_their_own_children(children):
    problem, errors = closed([4e6, 6e6], 50, children), 0.006 * np.arange(1, 51)
    more, fewer_deaths = np.array([0.25]), np.array([0.9])
    rates = migration_to_reach(pooled([problem], np.array([0, 0])), errors[:, None], more, fewer_deaths)
    high = replace(
        problem,
        fertility=replace(problem.fertility, change=more),
        mortality=replace(problem.mortality, factor=fewer_deaths),
        migration=replace(problem.migration, net_change=rates),
    )
    above, usual = (solve(each).stocks[:, 1:].sum(axis=(0, 2, 3, 4)) for each in (high, problem))
    assert_allclose(np.log(above / usual), errors, rtol=0.08)


def test_a_trajectory_depends_on_its_seed_and_number_alone():
    towns = ensemble([300, 5_000])
    whole = simulate(towns, GROUPS, range(7))
    parts = [simulate(pickle.loads(pickle.dumps(towns)), GROUPS, run) for run in (range(4), range(4, 7))]
    assert_array_equal(np.concatenate(parts, axis=1), whole)
    assert (simulate(ensemble([300, 5_000], seed=2), GROUPS, range(7))[0, ..., -1] != whole[0, ..., -1]).all()


def test_towns_add_up_to_their_controls_trajectory_of_the_same_number():
    area = ensemble([5_303])
    towns = replace(ensemble([3, 300, 5_000], of_areas=None), parent=area, rows=np.array([0]))
    below, above = (simulate(each, GROUPS, range(40, 60)) for each in (towns, area))
    assert_allclose(below.sum(axis=2), above[:, :, 0])
    assert (np.nan_to_num(below) >= 0).all() and np.ptp(below[0, :, 1, -1] / above[0, :, 0, -1]) > 0.001


def test_an_exact_control_is_met_in_every_trajectory():
    stocks = solve(closed([5_300], 10)).stocks[0]
    towns = replace(ensemble([300, 5_000], of_areas=None), fixed=stocks[1:])
    assert_allclose(simulate(towns, GROUPS, range(6))[0].sum(axis=1), [stocks.sum(axis=(1, 2, 3))] * 6)


def test_a_long_history_moves_the_size_of_the_swings_from_the_usual():
    assert blended_swing([], AGES.fertility_swing, has_trend=False) == pytest.approx(AGES.fertility_swing)
    rising = [0.05 * np.arange(35)]
    assert blended_swing(rising, 0.04, has_trend=True) == pytest.approx(0.04 / 2**0.5)
    assert blended_swing(rising, 0.04, has_trend=False) > 0.08


def test_homes_are_built_or_not_and_nobody_moves_between_trajectories():
    problem = varied_towns()
    doubt = Chance("estate", 0.25, 1.0 * problem.additions[0].people.any(axis=(2, 3, 4)))
    problem = settled(
        replace(problem, additions=(replace(problem.additions[0], area=None, chances=(doubt,)),))
    )
    run = solve(problem)
    scenario = run.stocks[:, 1:].sum(axis=(2, 3)), run.births.sum(axis=(2, 3)), run.deaths.sum(axis=(2, 3))
    figures = dict(
        zip(("cohorts", "births", "deaths"), (each.swapaxes(0, 1) for each in scenario), strict=True)
    )
    found = solve(
        Ensemble(problem, replace(ensemble([4000, 20_000, 10_000]).errors, **figures)).repeated(range(200))
    )
    housed = found.housing[::3, 2].sum(axis=(1, 2))
    assert_allclose(np.unique(housed.round()), [0, 4000])
    assert (housed > 1).mean() == pytest.approx(0.25, abs=0.07)
    came, went = (
        side["internal"].reshape(200, -1).sum(axis=1) for side in (found.arrivals, found.departures)
    )
    assert_allclose(came, went)
    assert went.min() > 100 and found.transitions[:, :, 0].min() > 0
