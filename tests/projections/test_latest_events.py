"""Events registered in and after the base year, and net migration as history."""

import numpy as np
import pytest
from pytest import approx

from projections.towns import SIZES, country, projection, series, simulated
from simulated import by_cell
from studies import one, rows

ACCOUNTS = dict(zip(range(2019, 2025), simulated(6)[1], strict=True))
SETTINGS = (
    projection("plain")
    + projection("latest", scenarios=["medium", "high"], use_latest_events="true")
    + projection("national", "country", use_latest_events="true")
    + projection("controlled", control='"national"', use_latest_events="true")
)


def past(figure):
    """Rows of halves: 45% of each past year's events, and then 55%."""
    return [
        (town, year, half, share * figure(account)[at].sum())
        for year, account in ACCOUNTS.items()
        for at, town in enumerate(SIZES)
        for half, share in ((1, 0.45), (2, 0.55))
    ]


@pytest.fixture(scope="module")
def latest(built):
    tables = {
        "births:territory_id,year,half,births": [
            *past(lambda each: each.births),
            ("a", 2025, "", 100),
            ("b", 2025, "", 790),
            ("Q", 2025, "", 700),
            ("Q", 2026, "", 680),
        ],
        "deaths:territory_id,year,half,deaths": [
            *past(lambda each: each.deaths),
            *((town, 2025, 1, size / 160) for town, size in SIZES.items()),
        ],
        "assumed_net_migration:territory_id,scenario,year,migrants": [("b", "medium", 2027, 30)],
        "net_migration:territory_id,year,migrants": [
            ("a", 2025, 0),
            ("b", 2025, 700),
            ("c", 2025, 0),
            ("d", 2025, 1500),
        ],
    }
    return built("latest", lambda folder: country(folder, SETTINGS, tables))


@pytest.mark.parametrize(
    ("name", "scenario"), [("latest", "medium"), ("latest", "high"), ("controlled", "medium")]
)
def test_registered_events_are_met(latest, name, scenario):
    assert series(latest, name, scenario, "b", "births")[2025] == approx(790)
    assert series(latest, name, scenario, "Q", "births")[2026] == approx(680)
    assert series(latest, name, scenario, "d", "net_migration")[2025] == approx(1500)
    assert series(latest, "plain", "medium", "b", "births")[2025] > 830


def test_they_are_checked_beside_what_is_assumed(latest):
    query = """select distinct measure, is_met from assumption_checks
        where (projection, territory_id) = ('latest', 'b')"""
    measures = "net_migration", "registered_births", "registered_deaths", "registered_net_migration"
    assert sorted(rows(latest, query)) == [(each, True) for each in measures]


def test_half_a_year_of_deaths_takes_last_years_second_half(latest):
    wanted = np.array([*SIZES.values()]) / 160 + 0.55 * ACCOUNTS[2024].deaths.sum(axis=(1, 2, 3))
    assert series(latest, "latest", "medium", "b", "deaths")[2025] == approx(wanted[1])
    assert series(latest, "national", "medium", "C", "deaths")[2025] == approx(wanted.sum())


def test_later_years_go_on_from_them(latest):
    usual, now = (series(latest, name, "medium", "b", "total_fertility") for name in ("plain", "latest"))
    gap = {year: 1 - now[year] / usual[year] for year in now}
    assert gap[2025] > gap[2026] > gap[2025] / 2 and gap[2026] > gap[2034] > 0
    usual, now = (series(latest, name, "medium", "d", "net_migration") for name in ("plain", "latest"))
    assert usual[2026] + 100 < now[2026] < 1500 and now[2034] < now[2026]


def test_half_a_year_of_migrants_keeps_the_past_ratio_of_the_halves(built):
    tables = {
        "immigration:territory_id,year,half,migrants": [
            *past(lambda each: each.arrivals["all"]),
            ("b", 2025, 1, 900),
        ],
        "emigration:territory_id,year,half,migrants": [
            *past(lambda each: each.departures["all"]),
            ("a", 2025, 1, 90),
        ],
    }
    settings = projection("p", migration='"registered"', use_latest_events="true")
    database = built("nowcast", lambda folder: country(folder, settings, tables))
    query = "select sum({}) from projected_components where territory_id = ? and year = 2025"
    assert one(database, query.format("immigrants"), "b") == approx(2000)
    assert one(database, query.format("emigrants"), "a") == approx(200)
    assert rows(database, "from assumption_checks where not is_met") == []


def test_registered_net_migration_is_the_history_of_a_study_with_one_count(built, latest):
    balances = [
        row
        for year, account in ACCOUNTS.items()
        for at, town in enumerate(SIZES)
        for row in by_cell(town, year, account.net_arrivals[at, 0])
    ]
    tables = {"net_migration:territory_id,year,sex,cohort_age,migrants": balances}
    database = built("balances", lambda folder: country(folder, projection("plain"), tables, first_year=2025))
    last = ACCOUNTS[2024].net_arrivals.sum(axis=(1, 2, 3))
    for at, town in enumerate(SIZES):
        assert series(database, "plain", "medium", town, "net_migration")[2025] == approx(
            last[at], abs=SIZES[town] / 400
        )
    query = """select sum(population) from projected_population
        where (projection, territory_id, year) = ('plain', 'a', 2035) and age between 25 and 34"""
    assert one(database, query) == approx(one(latest, query), rel=0.03)  # as from seven counts
    assert series(latest, "observed", "observed", "C", "net_migration")[2025] == 2200
