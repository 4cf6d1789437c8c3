"""Fictional places that do or do not register all their events, and whose people may move."""

import numpy as np
import pytest

import simulated
from popduck.demography import Flow, Rates, cohort_mortality, step
from popduck.demography.ages import cohort_rates
from simulated import AGES, BIRTH_RATES, DEATH_RATES, by_cell
from studies import one, rows, write_study

FIRST, BASE = 2015, 2025


def past(size, flow, death_rates=DEATH_RATES):
    people, accounts = simulated.history(size, 0)[0][None], []
    rates = Rates(cohort_mortality(death_rates), cohort_rates(BIRTH_RATES), {"all": flow})
    stocks = [people[0, 0]]
    for _ in range(FIRST, BASE):
        accounts.append(step(people, rates))
        people = accounts[-1].end
        stocks.append(people[0, 0])
    return stocks, accounts


EVERYONE = np.ones((1, 1, 2, 1))
PLACES = {
    "suburb": past(2000, Flow(EVERYONE * (25.0 * (AGES < 10) + 15.0 * (abs(AGES - 35) < 8)))),
    # Those who leave make up for those who do not die, so the oldest shrink just as the usual rates say.
    "resort": past(
        50_000, Flow(leaving=EVERYONE * np.maximum(0.4 * DEATH_RATES, 0.012) * (AGES > 54)), 0.6 * DEATH_RATES
    ),
    "few_deaths": past(500_000, Flow()),
    "short_tables": past(500_000, Flow()),
}


def write(folder):
    """Each place is its own root. `few_deaths` has no death rates but those that its deaths by age give."""
    population, births, deaths, fertility, mortality = [], [], [], [], []
    for place, (stocks, accounts) in PLACES.items():
        for year, people in enumerate(stocks, FIRST):
            population += by_cell(place, year, people) * (place != "suburb" or year in (FIRST, BASE))
        for year, account in enumerate(accounts, FIRST):
            share = 0.6 if (place, year) == ("short_tables", BASE - 1) else 1.0
            births.append((place, year, share * account.births.sum()))
            fertility += [(place, year, age, share * BIRTH_RATES[age]) for age in range(15, 50)]
            deaths += by_cell(place, year, account.deaths[0, 0] * (0.7 if place == "few_deaths" else share))
            mortality += by_cell(place, year, share * DEATH_RATES) * (place != "few_deaths")
    return write_study(
        folder,
        f'[projections.p]\nlevel = "place"\nbase_year = {BASE}\nhorizon = {BASE + 2}\n',
        {
            "territories:territory_id,name,level": [(place, place, "place") for place in PLACES],
            "population:territory_id,year,sex,age,population": population,
            "births:territory_id,year,births": births,
            "deaths:territory_id,year,sex,cohort_age,deaths": deaths,
            "fertility:territory_id,year,age,rate": fertility,
            "mortality:territory_id,year,sex,age,rate": mortality,
        },
    )


@pytest.mark.parametrize(
    ("place", "events", "within"),
    [
        ("suburb", "births", 0.15),
        ("resort", "deaths", 0.04),
        ("few_deaths", "deaths", 0.03),
        ("short_tables", "births", 0.03),
        ("short_tables", "deaths", 0.05),  # its rates are assumed to fall in the years after the last table
    ],
)
def test_the_first_year_joins_the_true_events(built, place, events, within):
    query = f"select {events} from indicators where (series, territory_id, year) = ('p', ?, ?)"
    true = getattr(PLACES[place][1][-1], events).sum()
    assert one(built("registration", write), query, place, BASE) == pytest.approx(true, rel=within)


def test_people_who_move_are_not_taken_for_missing_events(built):
    query = "select territory_id, input_table from data_quality where kind = 'under_registered'"
    assert rows(built("registration", write), query) == [("few_deaths", "deaths")]


@pytest.mark.parametrize(("place", "most"), [("few_deaths", 0.0002), ("short_tables", 0.0005)])
def test_missing_events_do_not_become_migrants(built, place, most):
    """The missing deaths are 0.004 of the people. The rates assumed for a missing year leave some."""
    query = (
        "select net_migration / population from indicators where (series, territory_id, year) = ('p', ?, ?)"
    )
    assert abs(one(built("registration", write), query, place, BASE)) < most
