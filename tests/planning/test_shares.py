"""Zones that take a share of a town, and a split town that keeps its past."""

import pytest
from pytest import approx

import popduck
from projections.towns import PUBLISHED, country, projection
from simulated import by_cell, history, rate_tables
from studies import one, rows, write_study

ZONES, CHANGES = "zones:zone_id,name,kind,territory_id,share", "territory_changes:year,from_id,to_id,share"
STOCKS, ACCOUNTS = history(1.0, 6, arriving=0.03)


@pytest.fixture(scope="module")
def zoned(built):
    tables = {
        ZONES: [("N", "N", "zone", "a", 0.3), ("S", "S", "zone", "a", 0.7), ("S", "S", "zone", "b", "")],
        "births:territory_id,year,births": [
            (town, year, 100) for town in "abcd" for year in range(2019, 2025)
        ],
        "deaths:territory_id,year,deaths": [
            (town, year, 90) for town in "abcd" for year in range(2019, 2025)
        ],
        "moves:origin_id,destination_id,year,migrants": [("a", "b", 2024, 100), ("a", "c", 2024, 10)],
        "derived_rates:measure,territory_id,year,age,rate": [
            (name, "C", 2025, "20+", 0.5) for name in ("households", "voters")
        ],
    }
    settings = projection("towns", trajectories=10, migration='"residual"') + projection(
        "best", method='"auto"'
    )
    settings += '[estimates.rolled]\nlevel = "town"\nbase_year = 2022\nlast_year = 2024\nmigration = "none"\n'
    return built("zoned", lambda folder: country(folder, settings, tables))


@pytest.mark.parametrize(
    ("table", "value"),
    [
        ("observed_population", "population"),
        ("observed_components", "births"),
        ("indicators", "population"),
        ("school_age_population", "population"),
        ("estimated_population", "population"),
        ("projected_population", "population"),
        ("projected_components", "deaths"),
        ("projected_trajectories", "population"),
        ("derived_projections", "value"),
        ("projected_dwellings", "dwellings_needed"),
    ],
)
def test_a_zone_has_its_share_in_every_table(zoned, table, value):
    sums = dict(rows(zoned, f"select territory_id, sum({value}) from {table} group by all"))
    assert [sums["N"], sums["S"]] == approx([0.3 * sums["a"], 0.7 * sums["a"] + sums["b"]])


def test_a_zone_is_whole_persons_and_as_uncertain_as_its_town(zoned):
    query = """select projection_intervals.population, rounded_totals.population, upper_80
        from projection_intervals join rounded_totals using (territory_id, year)
        where projection = 'best' and series = 'best' and year = 2035 and territory_id = ?"""
    (exact, whole, upper), (town, _, of_town) = one(zoned, query, "N"), one(zoned, query, "a")
    assert abs(whole - exact) < 1
    assert upper / exact == approx(of_town / town, rel=0.02)


def test_only_moves_that_leave_a_zone_are_its_emigrants(zoned):
    query = "select territory_id, emigrants from observed_components where year = 2024"
    assert dict(rows(zoned, query)).items() >= {("N", 33), ("S", 7)}


def split(folder, changes, years=range(2019, 2026), settings=""):
    """`old` loses 30% to `new` in 2023. `twin` has always been like `new`, and `slow` does not grow."""
    towns = {"old": (10_000, 7000), "new": (0, 3000), "twin": (3000, 3000)}
    sizes = [
        (town, year, own[year >= 2023]) for town, own in towns.items() for year in years if own[year >= 2023]
    ]
    people = [row for town, year, size in sizes for row in by_cell(town, year, size * STOCKS[year - 2019])]
    people += [row for year in years for row in by_cell("slow", year, 50_000 * STOCKS[0])]
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("P", "P", "province", ""),
            *((town, town, "town", "P") for town in (*towns, "slow")),
        ],
        "population:territory_id,year,sex,age,population": people,
        CHANGES: changes,
    }
    return write_study(folder, projection("towns") + settings, tables | rate_tables("P", 2024))


@pytest.mark.parametrize("years", [range(2019, 2026), (2019, 2025)], ids=["register", "censuses"])
def test_a_split_town_keeps_its_past(built, years):
    best = projection("best", method='"auto"')
    towns = built(
        f"split_{len(years)}", lambda folder: split(folder, [(2023, "old", "new", 0.3)], years, best)
    )
    query = """select territory_id, sum(population) from popduck_work.projection_stocks
        where (projection, year) = ('towns', 2019) group by all"""
    past = dict(rows(towns, query))
    assert [past["new"], past["old"]] == approx([past["twin"], past["twin"] * 7 / 3])
    for name in ("towns", "best"):
        query = "select territory_id, population from projected_totals where projection = ? and year = 2035"
        future = dict(rows(towns, query, name))
        assert future["new"] == approx(future["twin"], rel=0.015)
    assert (
        one(towns, "select count(*) from observed_population where territory_id = 'new' and year = 2019") == 0
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            [(2023, "old", "new", 0.6), (2023, "old", "twin", 0.6)],
            "row 2: the shares of old in 2023 add up to 1.2",
        ),
        ([(2023, "old", "new", 0.3), (2023, "old", "twin", "")], "row 3: share is empty"),
        ([(2023, "old", "new", 30)], "row 2: share 30 is over 1"),
    ],
)
def test_impossible_shares_of_a_split_are_refused(tmp_path, changes, message):
    with pytest.raises(popduck.PopduckError, match=message):
        popduck.check(split(tmp_path, changes))


def test_a_zone_cannot_have_two_shares_of_one_town_nor_control_a_part_of_it(tmp_path):
    tables = {
        ZONES: [("N", "N", "zone", "a", 0.3), ("N", "N", "zone", "P", "")],
        PUBLISHED: [("office", "medium", "N", year, "", "", 50_000) for year in range(2025, 2036)],
    }
    with pytest.raises(
        popduck.PopduckError, match=r"(?s)N has a, and also P.*cannot add up to it in 'office'"
    ):
        popduck.check(country(tmp_path, projection("towns", control='"office"'), tables, first_year=2025))
