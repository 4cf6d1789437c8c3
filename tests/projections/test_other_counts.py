"""Counts at mid-year, ages with no sex, a place of one sex, and one with a handful of deaths."""

import numpy as np
import pytest

import popduck
import simulated
from popduck.demography import life_table
from popduck.outputs.report import write_report
from reports import carried
from studies import one, rows, write_study

STOCKS, ACCOUNTS = simulated.history(100_000, 15, arriving=0.005)
SETTINGS = "".join(
    f'[projections.{method}]\nmethod = "{method}"\nlevel = "town"\nbase_year = 2025\nhorizon = 2030\n'
    for method in ("components", "auto")
)


def write(folder):
    population, deaths, published = [], [], []
    for year in range(2015, 2026):
        stock, day = STOCKS[year - 2015], f"{year}-06-30" if year % 2 else f"{year}-07-01"
        population += simulated.by_cell("sexed", day, stock)
        population += [("sexless", day, "", simulated.label(a), stock[:, a].sum()) for a in simulated.AGES]
        population += simulated.by_cell("abbey", day, np.outer([0, 2], (simulated.AGES // 40) == 1))
        population += simulated.by_cell("village", day, stock / 500)
    for code, share in (("sexed", 1), ("village", 1 / 500)):
        deaths += simulated.by_cell(code, 2024, share * STOCKS[9] * simulated.DEATH_RATES)
    for year in (2025, 2026):
        published += [
            ("office", "one", *row) for row in simulated.by_cell("sexed", f"{year}-06-30", STOCKS[10])
        ]
    towns = ("sexed", "sexless", "abbey", "village")
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("P", "P", "province", ""),
            *((code, code, "town", "P") for code in towns),
        ],
        "population:territory_id,reference_date,sex,age,population": population,
        "deaths:territory_id,year,sex,age,deaths": deaths,
        "published_population:projection,scenario,territory_id,year,sex,age,population": published,
    }
    return write_study(folder, SETTINGS, tables | simulated.rate_tables("P", 2024))


@pytest.fixture(scope="module")
def database(build_once):
    return build_once("other_counts", write)


@pytest.fixture(scope="module")
def counted(database):
    return popduck.connect(database)


@pytest.mark.slow
def test_a_mid_year_study_starts_from_its_own_day_and_says_so(counted, database, tmp_path):
    query = "select population from projected_totals where territory_id = 'sexed' and year = 2025"
    assert [row[0] for row in rows(counted, query)] == pytest.approx([STOCKS[10].sum()] * 2)
    assert one(counted, "select reference_day from study") == "06-30"
    assert one(counted, "select count(distinct year) from observed_population") == 11
    assert one(counted, "select count(distinct year) from published_population") == 2
    assert "30 June" in one(counted, "select message from data_quality where kind = 'day'")
    assert carried(write_report(database, tmp_path / "report.html"))["day"] == [6, 30]


def test_a_calendar_years_deaths_are_set_against_the_count_at_its_middle(counted):
    query = """
        select life_expectancy_female, death_rate_mid_year, life_expectancy from indicators
        where series = 'observed' and territory_id = 'sexed' and year = 2024"""
    men, women = life_table(simulated.DEATH_RATES).ex[:, 0]
    crude = 1000 * (STOCKS[9] * simulated.DEATH_RATES).sum() / STOCKS[9].sum()
    assert one(counted, query) == pytest.approx((women, crude, (105 * men + 100 * women) / 205), rel=1e-6)


@pytest.mark.parametrize("method", ["components", "auto"])
def test_ages_without_sex_are_projected_as_they_would_be_with_it(counted, method):
    query = """select population, share_65_plus from indicators
        where series = ? and territory_id = ? and year = 2030"""
    assert one(counted, query, method, "sexless") == pytest.approx(
        one(counted, query, method, "sexed"), rel=0.002
    )
    query = "select message from data_quality where kind = 'estimated_sexes' and projection = ?"
    assert "life table" in one(counted, query, method)


def test_a_place_of_one_sex_has_a_history(counted):
    assert one(counted, "select count(*) from data_quality where kind = 'no_migration_history'") == 0


def test_a_handful_of_deaths_gives_no_life_expectancy(counted):
    where = "series = 'observed' and territory_id = 'village' and year = 2024"
    assert one(counted, f"select life_expectancy_male from indicators where {where}") is None
    assert one(counted, f"select distinct mortality_from from life_tables where {where}") == "P"
    assert one(counted, "select territory_id from data_quality where kind = 'few_deaths'") == "village"
