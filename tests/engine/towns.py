"""Three fictional towns, as problems built by hand."""

import pickle
from dataclasses import replace

import numpy as np
from pytest import approx

from popduck.demography import beta_schedule
from popduck.demography.ages import cohort_rates
from popduck.demography.control import ControlTotals, Margins
from popduck.engine import (
    Control,
    Fertility,
    Migration,
    Mortality,
    Problem,
    Special,
    Stream,
    solve,
)
from popduck.engine.additions import HOUSING, signed
from popduck.engine.migration import INTERNAL, Routes

AGE, AREA = np.arange(101), np.zeros(3, dtype=int)
YOUNG = 1.0 * ((AGE >= 20) & (AGE < 40)) * np.ones((1, 1, 1, 2, 1))
FIRST = np.array([1.0, 0, 0])[:, None, None, None]
MOVES = Migration({"all": Stream(2 * YOUNG, leaving=0.05 * YOUNG)})
TOWNS = Problem(
    np.array([20.0, 100.0, 50.0])[:, None, None, None] * np.ones((1, 2, 101)),
    2025,
    2035,
    Mortality((3e-5 * np.exp(0.095 * AGE)).reshape(1, 1, 1, 1, -1)),
    Fertility(cohort_rates(beta_schedule(1.5, 31, 30)).reshape(1, 1, 1, -1)),
    MOVES,
)


def closed(problem):
    """The result, once its accounts are seen to close."""
    result = solve(pickle.loads(pickle.dumps(problem)))
    net = sum(result.arrivals.values()) - sum(result.departures.values())
    change = result.births - result.deaths + net.sum(axis=-1) + result.transitions + result.adjustment
    assert np.diff(result.stocks.sum(axis=-1), axis=1) == approx(change, abs=1e-6)
    assert result.stocks.min() > -1e-9
    return result


def totals(result):
    return result.stocks.sum(axis=(2, 3, 4))


def in_third_year(people):
    return (np.arange(10) == 2)[:, None, None, None, None] * FIRST * YOUNG * people / 40


def control(births=0.9, deaths=1.1, arrivals=1.5, gross=True, problem=TOWNS):
    """To the sum of the same towns under other assumptions."""
    above = solve(
        replace(
            problem,
            fertility=replace(problem.fertility, factor=np.array([births])),
            mortality=replace(problem.mortality, factor=np.array([deaths])),
            migration=Migration({"all": Stream(2 * arrivals * YOUNG, leaving=0.05 * YOUNG)}),
        )
    )
    fields = above.stocks[:, 1:], above.births[..., None], above.deaths_by_age
    years = zip(*(each.sum(axis=(0, 2))[:, None] for each in fields), strict=True)
    exact = Margins.exact
    return Control(
        AREA, tuple(ControlTotals(exact(a), exact(b), deaths=exact(c)) for a, b, c in years), gross
    )


def varied_towns():
    """With two subgroups, moves between the towns, a prison and new homes."""
    held = 50 * FIRST * YOUNG * np.array([1, 0])[:, None, None]
    return replace(
        TOWNS,
        base=TOWNS.base * np.array([0.8, 0.2])[:, None, None] + held[0],
        fertility=replace(TOWNS.fertility, babies=np.array([[1, 0], [0.4, 0.6]])),
        migration=Migration(
            {**MOVES.streams, INTERNAL: Stream(leaving=0.03 * YOUNG)},
            routes=Routes(np.array([0, 1]), np.array([1, 2]), np.ones(2)),
            transitions={0: 0.05 * np.array([0, 1]).reshape(1, 1, 2, 1, 1)},
        ),
        special=Special(held),
        additions=signed(HOUSING, in_third_year(1000) * np.array([1, 0])[:, None, None], AREA),
        constraints=(control(),),
    )
