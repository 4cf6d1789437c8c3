import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popduck.demography import Flow, Rates, Rule, cohort_mortality, life_table, step
from popduck.demography.control import Areas, ControlTotals, Margins, control

RULES = [Rule(), Rule("probability", birth_basis="age"), Rule("probability", migrants_exposed=True)]
seeds = st.integers(0, 2**32 - 1)


def random_case(seed, scale, territories=5):
    """Sparse cells, certain death at some ages, and more people asked to leave than there are."""
    rng = np.random.default_rng(seed)
    shape = (territories, 2, 2, 12)

    def sparse(size):
        return rng.exponential(size, shape) * (rng.random(shape) < 0.6)

    flows = {
        "abroad": Flow(sparse(scale / 4), sparse(scale / 2), sparse(0.4)),
        "internal": Flow(leaving=sparse(0.2), route=lambda gone: np.roll(gone, 1, axis=0)),
    }
    rates = Rates(np.minimum(sparse(0.3), 1), sparse(0.2)[:, :, 0], flows)
    return np.round(sparse(scale)), rates


def assert_closes(population, account):
    assert account.end.min() >= 0
    assert account.deaths.min() >= 0
    assert all(flow.min() >= 0 for flow in [*account.arrivals.values(), *account.departures.values()])
    change = (account.net_arrivals + account.adjustment - account.deaths).sum(axis=-1) + account.births
    assert account.end.sum(axis=-1) == pytest.approx(population.sum(axis=-1) + change, rel=1e-9, abs=1e-7)


@pytest.mark.parametrize("rule", RULES)
@given(seed=seeds, scale=st.sampled_from([0.3, 5, 1e5]))
def test_people_are_conserved_and_never_negative(rule, seed, scale):
    population, rates = random_case(seed, scale)
    account = step(population, rates, rule)
    assert_closes(population, account)
    moved = account.arrivals["internal"] - account.departures["internal"]
    assert moved.sum(axis=0) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("gross", [True, False])
@given(seed=seeds, scale=st.sampled_from([0.3, 5, 1e5]), bands=st.sampled_from([1, 4, 12]))
def test_control_is_met_at_the_detail_it_has(gross, seed, scale, bands):
    population, rates = random_case(seed, scale)
    account = step(population, rates)
    rng = np.random.default_rng(seed)
    cell = np.arange(2 * 2 * 12).reshape(2, 2, 12) // bands
    end = Margins(cell, rng.exponential(scale * 4 * bands, cell.max() + 1))
    births = Margins.exact(rng.exponential(scale, (2, 2, 1)))
    areas = Areas(np.array([0, 0, 0, 1, 1]))

    control(account, ControlTotals(end, births), areas, ["abroad"], gross)

    assert_closes(population, account)
    assert end.sum(areas.sum(account.end)) == pytest.approx(end.totals)
    assert areas.sum(account.births).ravel() == pytest.approx(births.totals)


@pytest.mark.parametrize("gross", [True, False])
@given(seed=seeds)
def test_children_take_on_a_consistent_parents_components_with_no_adjustment(gross, seed):
    rng = np.random.default_rng(seed)
    population = rng.uniform(50, 500, (4, 1, 2, 12))

    def rates(size):
        flow = Flow(rng.uniform(20, 30, (size, 1, 2, 12)) * 4 / size, leaving=rng.uniform(0.05, 0.1, 12))
        return Rates(rng.uniform(0.01, 0.1, (size, 1, 2, 12)), rng.uniform(0, 0.2, 12), {"all": flow})

    parent, account = step(population.sum(axis=0, keepdims=True), rates(1)), step(population, rates(4))
    exact = [Margins.exact(part[:, 0]) for part in (parent.end, parent.start[..., :1], parent.deaths)]
    target = ControlTotals(exact[0], exact[1], parent.mothers[:, 0], exact[2], parent.net_arrivals[:, 0])
    control(account, target, Areas(np.zeros(4, int)), ["all"], gross)

    for name in ("end", "births", "deaths", "mothers", "net_arrivals"):
        assert getattr(account, name).sum(axis=0) == pytest.approx(getattr(parent, name)[0])
    assert account.adjustment == pytest.approx(0, abs=1e-9)


def test_rate_step_is_ines_formula():
    population = np.array([[[[100.0, 80, 50], [90, 70, 60]]]])
    m, e, arrivals = 0.02, 0.05, 7.0
    rates = Rates(
        np.array([m / (1 + m / 2)]),
        np.array([0, 0.3, 0]),
        {"all": Flow(np.array([arrivals]), leaving=np.array([e]))},
        male_share=0.5,
    )
    account = step(population, rates)

    def formula(start):
        return ((1 - (m + e) / 2) * start + arrivals) / (1 + (m + e) / 2)

    girls = 0.5 * 0.3 * (90 + formula(90)) / 2
    assert account.end[0, 0, 1] == pytest.approx([formula(girls), formula(90), formula(130)])
    assert account.deaths[0, 0, 1, 1] == pytest.approx(m * (90 + formula(90)) / 2)


def test_probability_step_gives_the_figures_of_lloret_de_mar():
    """Idescat (2015), table 3: the open age group, and the boys born in 2013."""
    population = np.array([[[[0.0, 3, 10], [0, 12, 29]]]])
    mortality = np.array([[0.0027, 0, 0.2771], [0.0029, 0, 0.2478]])
    flow = Flow(np.array([[16.5, 0, 0], [15.4, 0, 0]]), np.array([[13.0, 0, 0], [13.8, 0, 0]]))
    account = step(population, Rates(mortality, np.array([0, 349.3 / 6, 0]), {"all": flow}), RULES[1])
    assert account.end[0, 0, :, 2] == pytest.approx([9.4, 30.8], abs=0.05)
    assert account.births[0, 0] == pytest.approx([178.9, 170.4], abs=0.05)
    assert account.end[0, 0, :, 0] == pytest.approx([181.9, 171.5], abs=0.05)


def test_nobody_leaves_an_empty_cell():
    population = np.zeros((1, 1, 2, 3))
    population[..., 0] = 2
    rates = Rates(np.zeros(3), np.zeros(3), {"all": Flow(departures=np.array([0, 5.0, 1]))})
    account = step(population, rates)
    assert account.departures["all"][0, 0, 0] == pytest.approx([0, 2, 0])
    assert account.unmet[0, 0, 0] == pytest.approx([0, 3, 1])


@pytest.mark.parametrize("rule", RULES)
def test_a_stationary_population_comes_out_unchanged(rule):
    death_rates = 0.0004 + 0.00003 * np.exp(0.095 * np.arange(101))
    population = np.broadcast_to(life_table(death_rates).Lx, (1, 1, 2, 101))
    fertility = np.zeros(101)
    fertility[30] = 1
    at_risk = step(population, Rates(cohort_mortality(death_rates), fertility), rule).women[0, 0, 30]
    rates = Rates(cohort_mortality(death_rates), fertility * 200_000 / at_risk, male_share=0.5)
    assert step(population, rates, rule).end == pytest.approx(population)
