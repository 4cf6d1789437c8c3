"""New homes, steering by dwellings and special populations, on fictional problems built by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from engine.towns import (
    AGE,
    AREA,
    FIRST,
    MOVES,
    TOWNS,
    YOUNG,
    closed,
    in_third_year,
    totals,
)
from popduck.demography.control import ControlTotals, Margins
from popduck.engine import (
    Control,
    Migration,
    PeopleTarget,
    Special,
    Stream,
    solve,
)
from popduck.engine.additions import EXTRA, HOUSING, signed
from popduck.engine.migration import NET
from popduck.engine.people_target import HOUSED
from popduck.engine.special import without_their_moves
from popduck.engine.sums import Sums


@pytest.mark.parametrize("course", [None, np.full((1, 3), 0.01)])
def test_newcomers_stay_on_top_of_the_trend_and_have_children(course):
    trend = replace(TOWNS, migration=replace(MOVES, course=course))
    more = closed(replace(trend, additions=signed(HOUSING, in_third_year(1000)))).stocks - solve(trend).stocks
    assert not more[:, :3].any() and not more[1:].any()
    assert more[0, -1, ..., 27:47].sum() == approx(1000, rel=0.01)
    assert more[0, -1, ..., :8].sum() > 200


@pytest.mark.parametrize(("people", "gained"), [(1000, 1000), (-300, -300), (1e6, None), (-1e6, None)])
def test_in_an_area_they_come_from_the_other_territories(people, gained):
    trend, result = solve(TOWNS), closed(replace(TOWNS, additions=signed(EXTRA, in_third_year(people), AREA)))
    for name in ("stocks", "births", "deaths"):
        assert getattr(result, name).sum(axis=0) == approx(getattr(trend, name).sum(axis=0))
    if gained:
        assert (totals(result) - totals(trend))[0, 3] == approx(gained, rel=0.03)


def test_extra_emigrants_who_are_not_there_are_recorded():
    assert closed(replace(TOWNS, additions=signed(EXTRA, in_third_year(-5000)))).unmet.sum() > 3500


def led(capacity, weight=1.0, headship=None, area=None, problem=TOWNS):
    headship = np.ones((1, 1, 1, 1, 1)) if headship is None else headship
    return closed(
        replace(
            problem,
            constraints=(PeopleTarget(HOUSED, Sums.of_each(np.array([capacity])), headship, weight, area),),
        )
    )


@pytest.mark.parametrize("migration", [MOVES, Migration(), Migration({NET: Stream(YOUNG)})])
def test_dwellings_are_filled_or_emptied_through_migration(migration):
    problem = replace(TOWNS, migration=migration)
    result, trend = led([5000, 100, np.nan], problem=problem), solve(problem)
    assert totals(result)[:2, 1:] == approx(np.array([[5000], [100]]) * np.ones(10))
    assert result.stocks[2] == approx(trend.stocks[2])
    assert result.births[:, 0] == approx(trend.births[:, 0])
    assert result.housing[:, 0].sum(axis=(1, 2)) == approx((totals(result) - totals(trend))[:, 1])


def test_the_likeliest_flows_close_a_share_of_the_gap():
    result, trend = led([5000, np.nan, np.nan], weight=0.25), solve(TOWNS)
    gap = 5000 - totals(trend)[0, 1]
    assert totals(result)[0, 1] - totals(trend)[0, 1] == approx(gap / 4)
    came, went = (side["all"][0, 0].sum() for side in (trend.arrivals, trend.departures))
    net = came - went + gap / 4
    assert result.arrivals["all"][0, 0].sum() == approx(
        (net + np.sqrt(net**2 + 4 * came * went)) / 2, rel=0.01
    )


def test_with_headship_the_households_fill_the_dwellings():
    headship = 0.5 * (AGE >= 20).reshape(1, 1, 1, 1, -1)
    assert (led([2000, np.nan, np.nan], headship=headship).stocks * headship)[0, -1].sum() == approx(
        2000, rel=0.002
    )


def test_an_area_that_is_steered_throughout_keeps_its_total():
    first = totals(led([1, 2, 5], area=AREA))[:, 1]
    assert first == approx(totals(solve(TOWNS))[:, 1].sum() * np.array([1, 2, 5]) / 8)


def test_a_special_population_neither_ages_nor_bears_children():
    held, alone = 50 * FIRST * YOUNG, solve(TOWNS)
    result = closed(replace(TOWNS, base=TOWNS.base + held[0], special=Special(held)))
    assert result.stocks == approx(alone.stocks + held.swapaxes(0, 1))
    assert result.births == approx(alone.births)


@pytest.mark.parametrize("share", [1.0, 0.05])
def test_a_control_counts_the_special_population(share):
    held, end = 50 * FIRST * YOUNG, share * np.full((1, 2, 101), 200.0)
    control = Control(AREA, (ControlTotals(Margins.exact(end)),) * 10)
    result = closed(replace(TOWNS, base=TOWNS.base + held[0], special=Special(held), constraints=(control,)))
    assert result.stocks[:, -1].sum(axis=0) == approx(end)
    assert result.stocks[0, -1, 0, 0, 30] >= min(50, 200 * share) - 1e-9


def test_registered_moves_of_students_are_not_counted_twice():
    held, others = 500 * FIRST * ((AGE >= 18) & (AGE < 22)) * np.ones((1, 2, 1)), TOWNS.base
    arrivals, leaving = FIRST * (AGE == 18) * 500.0 + 1, FIRST * (AGE == 22) * 500 / 520
    everyone = Migration({"all": Stream(arrivals[None], leaving=leaving[None])})
    own = without_their_moves(everyone, held, others, np.zeros((1, 1, 1, 101))).streams["all"]
    assert own.arrivals[0, 0, 0, :, 18] == approx(1)
    assert own.leaving == approx(0, abs=1e-9)
