"""A merged place must be projected as its twin is, which has the same people and never changed."""

import pytest

import simulated
from studies import one, rows, write_study

YEARS = range(2015, 2026)
# Each code's share of a whole place, and the years in which it is counted with that share.
PARTS = {
    "twin": [(1, 2015, 2025)],
    "keeps": [(0.7, 2015, 2024), (1, 2025, 2025)],
    "joins": [(0.3, 2015, 2024)],
    "new": [(1, 2024, 2025)],
    "east": [(0.5, 2015, 2023)],
    "west": [(0.3, 2015, 2019), (0.5, 2020, 2023)],
    "hamlet": [(0.2, 2015, 2019)],
    "gives": [(1, 2015, 2022), (0.6, 2023, 2025)],
    "breaks": [(0.4, 2023, 2025)],
}
CHANGES = [
    *((2025, "joins", "keeps"), (2020, "hamlet", "west"), (2024, "east", "new"), (2024, "west", "new")),
    (2023, "gives", "breaks"),
]
METHODS = {
    "residual": 'migration = "residual"',
    "registered": 'migration = "registered"',
    "ieex": 'preset = "ieex"',
    "idescat": 'preset = "idescat"\nparent = "province"',
    "auto": 'method = "auto"',
    "trend": 'method = "trend"',
    "shares": 'method = "shares"\ncontrol = "province"',
}


def write(folder):
    stocks, accounts = simulated.history(20_000, len(YEARS) - 1, arriving=0.01)
    population, births, deaths, arrivals, departures = [], [], [], [], []
    shares = {
        (code, year): share
        for code, spans in PARTS.items()
        for share, first, last in spans
        for year in range(first, last + 1)
    }
    for (code, year), share in shares.items():
        population += simulated.by_cell(code, year, share * stocks[year - 2015])
    # The events of 2023 in east and west are filed under the code that they were about to take.
    shares = {key: share for key, share in shares.items() if key not in (("east", 2023), ("west", 2023))}
    for (code, year), share in (shares | {("new", 2023): 1}).items():
        if year < 2025:
            account = accounts[year - 2015]
            births.append((code, year, share * account.births.sum()))
            deaths += simulated.by_cell(code, year, share * account.deaths[0, 0])
            arrivals += simulated.by_cell(code, year, share * account.arrivals["all"][0, 0])
            departures += simulated.by_cell(code, year, 0 * stocks[0])
    settings = '[projections.province]\nlevel = "province"\nbase_year = 2025\nhorizon = 2035\n' + "".join(
        f'[projections.{name}]\nlevel = "town"\nbase_year = 2025\nhorizon = 2035\n{keys}\n'
        for name, keys in METHODS.items()
    )
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("P", "P", "province", ""),
            *((code, code, "town", "P") for code in PARTS),
        ],
        "territory_changes:year,from_id,to_id": CHANGES,
        "population:territory_id,year,sex,age,population": population,
        "births:territory_id,year,births": births,
        "deaths:territory_id,year,sex,cohort_age,deaths": deaths,
        "immigration:territory_id,year,sex,cohort_age,migrants": arrivals,
        "emigration:territory_id,year,sex,cohort_age,migrants": departures,
    }
    return write_study(folder, settings, tables | simulated.rate_tables("P", 2015))


@pytest.fixture(scope="module")
def merged(built):
    return built("merged", write)


@pytest.mark.parametrize("projection", METHODS)
def test_a_merged_place_is_projected_as_its_twin(merged, projection):
    query = "select territory_id, population from projected_totals where projection = ? and year = 2035"
    found = dict(rows(merged, query, projection))
    assert found["keeps"] == pytest.approx(found["twin"], rel=1e-6)
    assert found["new"] == pytest.approx(found["twin"], rel=1e-6)


def test_the_parts_of_a_split_keep_the_rates_of_the_whole(merged):
    query = """
        select total_fertility, life_expectancy_female from indicators
        where series = 'residual' and year = 2025 and territory_id = ?"""
    for code in ("gives", "breaks"):
        assert one(merged, query, code) == pytest.approx(one(merged, query, "twin"), rel=0.005)


@pytest.mark.parametrize(("code", "year"), [("keeps", 2024), ("west", 2019), ("gives", 2022), ("new", 2023)])
def test_observed_rates_in_the_year_of_a_change_are_those_of_the_twin(merged, code, year):
    query = """
        select birth_rate_mid_year, birth_rate_january, death_rate_mid_year, growth_rate from indicators
        where series = 'observed' and territory_id = ? and year = ?"""
    assert one(merged, query, code, year) == pytest.approx(one(merged, query, "twin", year), rel=1e-6)


def test_a_merged_history_is_pointed_out(merged):
    query = """
        select message from data_quality
        where kind = 'merged_history' and projection = 'auto' and territory_id = 'new'"""
    assert "east, hamlet, west" in one(merged, query)
