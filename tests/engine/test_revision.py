"""The causes of a revision, from two runs of the engine on a fictional town."""

import numpy as np
import pytest

import simulated
from popduck.demography import cohort_mortality
from popduck.demography.ages import cohort_rates
from popduck.demography.mortality import hazards
from popduck.demography.revision import Accounts, by_cause
from popduck.engine import Fertility, Migration, Mortality, Problem, Stream, solve

RISKS, BEARING = cohort_mortality(simulated.DEATH_RATES), cohort_rates(simulated.BIRTH_RATES)


def accounts(age_of_arrivals, rounding):
    """About as many come as leave. `rounding` imitates an edition, which stores thousandths of a person."""
    arrivals = 100.0 * (abs(simulated.AGES - age_of_arrivals) < 5) * np.ones((1, 1, 1, 2, 1))
    moves = Migration({"all": Stream(arrivals, leaving=np.full_like(arrivals, 0.0036))})
    base = simulated.history(500_000, 0)[0][None]
    rates = Mortality(hazards(RISKS)[None, None, None]), Fertility(BEARING[None, None, None])
    run = solve(Problem(base, 2025, 2050, *rates, moves))
    came, went = (side["all"].sum(axis=(2, 3, 4)) for side in (run.arrivals, run.departures))
    stocks = run.stocks[:, :, 0] + rounding * np.random.default_rng(1).uniform(
        -1, 1, run.stocks[:, :, 0].shape
    )
    shapes = np.tile(RISKS, (1, 25, 1, 1)), np.tile(BEARING, (1, 25, 1))
    fields = stocks, run.births[:, :, 0], run.deaths[:, :, 0], came - went, went, *shapes
    return Accounts(*(each.swapaxes(0, 1) for each in fields))


def test_migrants_of_other_ages_are_all_migration_even_where_their_number_is_the_same():
    before, after = accounts(25, rounding=0.0005), accounts(45, rounding=0)
    change = after.stocks[-1].sum() - before.stocks[-1].sum()
    assert change < -10_000
    assert by_cause(before, after)[-1, -1, 0] == pytest.approx(change, rel=1e-3)
