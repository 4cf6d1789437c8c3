"""Prisons and campuses in a fictional region whose true future is known."""

import tomllib

import numpy as np
import pytest
from pytest import approx

from shared_data import shared
from simulated import AGES, SEXES, history, rate_tables
from studies import one, rows, write_study

STOCKS, ACCOUNTS = history(1.0, 20)
SIZES = {"city": 300_000, "college": 20_000, "twin": 20_000, "settled": 5000}
SIZES |= dict.fromkeys(("village", "prison", "jail", "hall", "home", "crowded"), 1000)
STARTS = np.arange(0, 90, 5)
GROUPS = [*(f"{age}-{age + 4}" for age in STARTS[:-1]), "85+"]
PROJECTIONS = {
    f"{method}_{source}": f'method = "{method}"\nsource = "{source}"'
    for method in ("components", "auto")
    for source in ("yearly", "census")
}
PROJECTIONS |= {
    f"{method}_given": f'method = "{method}"\ncontrol = "region"' for method in ("components", "auto")
}


def aged(first, last, men, women):
    return np.outer([men, women], (first <= AGES) & (last >= AGES)) / (last - first + 1)


def truth(place, year):
    """Only the settlers grow older."""
    bumps = {
        "college": aged(18, 22, 2500, 2500),
        "prison": aged(25, 44, 1500, 0),
        "jail": aged(25, 44, 1500, 0),
        "hall": aged(20, 24, 0, 400),
        "home": aged(80, 84, 20, 60),
        "settled": aged(year - 1995, year - 1981, 1000, 1000),
    }
    return SIZES[place] * STOCKS[year - 2015] + bumps.get(place, 0)


def region(folder):
    settings = 'source = "yearly"\n[projections.region]\nlevel = "region"\nbase_year = 2025\nhorizon = 2035\n'
    for name, keys in (
        PROJECTIONS | {"blind": 'source = "census"\nfind_special_populations = false'}
    ).items():
        settings += f'[projections.{name}]\nlevel = "town"\nbase_year = 2025\nhorizon = 2035\n{keys}\n'
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("R", "R", "region", ""),
            *((place, place, "town", "R") for place in SIZES),
        ],
        "population:territory_id,year,source,sex,age,population": [
            (place, year, source, sex, group, count)
            for source, years in (("yearly", range(2015, 2026)), ("census", (2015, 2025)))
            for place in SIZES
            for year in years
            for sex, counts in zip(SEXES, np.add.reduceat(truth(place, year), STARTS, axis=1), strict=True)
            for group, count in zip(GROUPS, counts, strict=True)
        ],
        "births:territory_id,year,births": [
            (place, 2015 + at, SIZES[place] * ACCOUNTS[at].births.sum())
            for place in ("college", "twin", "hall", "village")
            for at in range(10)
        ],
        "special_population:territory_id,scenario,year,kind,sex,age,population": [
            ("jail", "", 2025, "prison", "male", "25-44", 1500),
            ("jail", "closure", 2030, "prison", "male", "25-44", 0),
            ("hall", "", 2025, "students", "female", "20-24", 400),
            ("home", "", 2020, "care", "male", "80-84", 20),
            ("home", "", 2020, "care", "female", "80-84", 60),
            ("crowded", "", 2025, "barracks", "male", "20-24", 500),
        ],
        "derived_rates:measure,territory_id,year,age,rate": [("households", "R", 2025, "20+", 0.5)],
    }
    return write_study(folder, settings, tables | rate_tables("R", 2024))


@pytest.fixture(scope="module")
def towns(built):
    return built("special_populations", region)


def people(towns, projection, place, first, last, scenario="medium"):
    query = """select sum(population) from projected_population where year = 2035
        and projection = ? and scenario = ? and territory_id = ? and age between ? and ?"""
    return one(towns, query, projection, scenario, place, first, last)


@pytest.mark.parametrize("projection", PROJECTIONS)
def test_a_bump_stays_at_its_ages_and_is_lent_to_nobody(towns, projection):
    bands = {
        "college": [(0, 9), (15, 24), (25, 39)],
        "twin": [(15, 24), (25, 39)],
        "home": [(80, 84), (80, 100)],
        **{place: [(0, 9), (20, 44), (45, 64)] for place in ("prison", "jail", "hall", "village")},
    }
    for place, own in bands.items():
        for first, last in own:
            wanted = truth(place, 2035)[:, first : last + 1].sum()
            found = people(towns, projection, place, first, last)
            assert found == approx(wanted, rel=0.15 if SIZES[place] == 1000 else 0.05), (place, first)


def test_the_search_can_be_turned_off(towns):
    assert people(towns, "blind", "college", 15, 24) < 0.85 * truth("college", 2035)[:, 15:25].sum()


@pytest.mark.parametrize("projection", PROJECTIONS)
def test_those_found_are_pointed_out_and_a_wave_of_settlers_is_not(towns, projection):
    query = (
        "select territory_id, kind from data_quality where projection = ? and kind like 'special%' order by 1"
    )
    assert rows(towns, query, projection) == [
        ("college", "special_population_found"),
        ("crowded", "special_exceeds_population"),
        ("prison", "special_population_found"),
    ]


def test_a_scenario_closes_a_prison(towns):
    medium, closure = (
        people(towns, "components_yearly", "jail", 0, 100, each) for each in ("medium", "closure")
    )
    assert medium - closure == approx(1500)


def test_prisoners_head_no_households(towns):
    query = """select list(households order by territory_id) from projected_dwellings where year = 2025
        and projection = 'auto_yearly' and scenario = 'medium' and territory_id in ('jail', 'village')"""
    jail, village = one(towns, query)
    assert jail == approx(village)


def test_the_prison_town(built):
    check = tomllib.loads(shared("faults/studies/checks.toml").read_text("utf-8"))["prison-town"]["sql"]
    assert one(built("prison_town", shared("faults/studies/prison-town")), check)
