"""Prisons and campuses in a fictional region whose true future is known."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from popduck.demography import special
from shared_data import fault, shared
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
    others = {"blind": 'source = "census"\nfind_special_populations = false', "housed": "housing_led = true"}
    for name, keys in (PROJECTIONS | others).items():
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
        "dwellings:territory_id,year,dwellings": [("college", 2025, 10_000), ("college", 2035, 10_000)],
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


def test_those_found_stay_in_households(towns):
    adults = truth("college", 2025)[:, 20:].sum()
    where = "projection = 'auto_yearly' and scenario = 'medium' and territory_id = 'college'"
    query = f"select households, household_population from projected_dwellings where {where} and year = 2025"
    assert one(towns, query) == approx((adults / 2, truth("college", 2025).sum()))
    query = f"select household_size from popduck_work.household_sizes where {where}"
    assert one(towns, query) == approx(truth("college", 2025).sum() / (adults / 2))


def test_homes_that_follow_the_trend_move_nobody_to_a_college_town(towns):
    query = """select max(abs(housing_migration)) from projected_dwellings
        where projection = 'housed' and territory_id = 'college' and year < 2027"""
    assert one(towns, query) < 200


def held(bumps, years=(2015, 2020, 2025), gained=np.nan):
    """The people found in a town of 20,000 that has `bumps(year)` besides."""
    usual = STOCKS[np.subtract(years, 2015)]
    town = 20_000 * usual + np.array([bumps(year) for year in years])
    groups = special.replaced(np.array(years), town, 1e6 * usual, gained)
    return special.excess(town, 1e6 * usual, groups)[-1].sum()


def settling(year):
    """Ever more couples come at 20 to 24, and stay."""
    return sum(
        aged(20 + ago, 24 + ago, 1, 1) * 900 * 0.75 ** (2025 - year + ago) for ago in range(year - 2012)
    )


ORDINARY = {
    "a city's young adults": lambda _: aged(22, 36, 2000, 2000),
    "a city's young adults, from 18": lambda _: aged(18, 33, 2000, 2000),
    "a growing new town": settling,
    "a wave of couples": lambda year: aged(year - 2005, year - 2001, 1500, 1500),
    "a wave of men": lambda year: aged(year - 1995, year - 1986, 2500, 0),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_people_are_not_held(name):
    assert held(ORDINARY[name]) == 0


@pytest.mark.parametrize(
    ("years", "wave"), [((2025,), 0), *product([range(2015, 2026), (2015, 2025)], [0, 5000])]
)
def test_a_closed_city_is_no_campus_for_having_suburbs_that_lack_young_people(years, wave):
    """Nor is it when a large generation happens to be aged 20 to 24."""
    usual = STOCKS[np.subtract(years, 2015)]
    city = 500_000 * usual + np.array([aged(year - 2005, year - 2001, wave, wave) for year in years])
    suburbs = 50_000 * usual * np.where((AGES >= 15) & (AGES < 25), 0.4, 1.0)
    assert not special.replaced(np.array(years), city, suburbs, 0.0).any()


def test_a_prison_that_has_grown_is_held():
    assert held(lambda year: aged(20, 54, 500 + 400 * (year - 2015), 0)) == approx(4500, rel=0.1)


def test_with_one_pyramid_a_bump_needs_one_sex_or_a_total_that_did_not_rise_with_it():
    def students(_):
        return aged(18, 22, 1500, 1500)

    assert held(students, [2025]) == held(students, [2025], gained=3000) == 0
    assert held(students, [2025], gained=100) == approx(3000, rel=0.1)
    assert held(lambda _: aged(20, 24, 900, 900) + aged(45, 54, 1500, 1500), [2025], gained=0) == 0
    assert held(lambda _: aged(20, 39, 4000, 0), [2025]) == approx(4000, rel=0.1)


@pytest.mark.parametrize("name", ["studies/prison-town", "0.2.0/studies/new-town-is-no-prison"])
def test_the_shared_faults(built, name):
    study, check = fault(name)
    assert one(built(study.name, study), check)


def test_colorados_prisons_and_campuses_are_found_and_denver_is_not(built):
    query = """select list(distinct name order by name)
        from data_quality join territories using (territory_id)
        where kind = 'special_population_found'"""
    found = one(built("colorado", shared("studies/colorado")), query)
    assert found == ["Bent", "Boulder", "Crowley", "Fremont", "Larimer", "Lincoln"]
