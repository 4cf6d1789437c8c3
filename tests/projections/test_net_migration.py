"""`assumed_net_migration`, and the convergence of migration, in two fictional towns."""

import pytest
from pytest import approx

import popduck
from studies import one, rows, write_study

SEXES, AGES = ("male", "female"), [*range(100), "100+"]
SIZES = {"a": 300, "b": 100}
NET = "assumed_net_migration:territory_id,scenario,year,sex,cohort_age,scope,migrants"
GROSS = "assumed_immigration:territory_id,scenario,year,scope,migrants"
TOWNS = '[projections.towns]\nlevel = "town"\nbase_year = 2020\nhorizon = 2024\nmigration = "registered"\n'
BANDS = {"0-19": -200, "20-39": 600, "40-64": 0, "65+": -360}


def cells(year, values):
    return [(town, year, sex, age, n) for town, n in values.items() for sex in SEXES for age in AGES]


def towns(folder, settings, tables):
    places = [("R", "R", "region", ""), *((town, town, "town", "R") for town in SIZES)]
    history = {
        "territories:territory_id,name,level,parent_id": places,
        "population:territory_id,year,sex,age,population": cells(2020, SIZES),
        "mortality:territory_id,year,sex,age,rate": cells(2019, {"R": 0.01}),
        "fertility:territory_id,year,age,rate": [("R", 2019, age, 0.05) for age in range(15, 50)],
        "immigration:territory_id,year,sex,age,migrants": cells(2019, {"a": 1, "b": 3}),
        "emigration:territory_id,year,sex,age,migrants": cells(2019, {"a": 6, "b": 0.4}),
    }
    return write_study(folder, TOWNS + settings, history | tables)


@pytest.fixture(scope="module")
def assumed(built):
    settings = """scenarios = ["medium", "total", "aged", "shared", "exodus", "gross", "target", "alike"]
        [scenarios]
        gross.migration = "gross"
        target.migration = "target"
        alike.migration = "alike"
        [hypotheses.migration]
        gross.like = "total"
        target = { like = "total", immigrants = 1000 }
        alike.convergence = { 2020 = 1 }"""
    net = [
        ("a", "total", 2020, "", "", "", -500),
        ("a", "total", 2022, "", "", "", 250),
        ("b", "total", 2021, "female", "", "", -40),
        *(("a", "aged", 2020, sex, ages, "", n) for sex in SEXES for ages, n in BANDS.items()),
        ("R", "shared", 2020, "", "", "", -400),
        ("b", "exodus", 2020, "", "", "", -1_000_000),
    ]
    tables = {NET: net, GROSS: [("a", "gross", 2020, "", 77)]}
    return built("net_migration", lambda folder: towns(folder, settings, tables))


def yearly(connection, figure, scenario, town):
    query = f"""select sum({figure}) from projected_components where scenario = ? and territory_id = ?
        group by year order by year"""
    return [value for (value,) in rows(connection, query, scenario, town)]


def test_a_balance_holds_from_its_year_until_the_next(assumed):
    assert yearly(assumed, "net_migration", "total", "a") == approx([-500, -500, 250, 250])
    women, men = (f"net_migration * (sex = '{sex}')::int" for sex in ("female", "male"))
    before = yearly(assumed, women, "medium", "b")[0]
    assert yearly(assumed, women, "total", "b") == approx([before, -40, -40, -40])
    assert yearly(assumed, men, "total", "b") == approx(yearly(assumed, men, "medium", "b"), abs=1)
    assert yearly(assumed, "immigrants - emigrants", "total", "a") == approx([-500, -500, 250, 250])
    assert yearly(assumed, "immigrants", "aged", "a") == [None] * 4


def test_each_age_group_keeps_its_gain_or_loss(assumed):
    query = """select sum(net_migration) from projected_migration where scenario = 'aged'
        and territory_id = 'a' and year = 2020 and sex = 'male' and cohort_age between ? and ?"""
    found = [one(assumed, query, *ages) for ages in ((0, 19), (20, 39), (40, 64), (65, 100))]
    assert found == approx(list(BANDS.values()), abs=1e-6)


def test_the_change_in_an_ancestors_balance_is_shared_by_population(assumed):
    usual, given = (
        [yearly(assumed, "net_migration", each, town)[0] for town in SIZES] for each in ("medium", "shared")
    )
    assert sum(given) == approx(-400)
    assert (given[0] - usual[0]) / (given[1] - usual[1]) == approx(3, rel=0.08)


def test_nobody_leaves_an_empty_cell(assumed):
    query = "select min(population), sum(population) from projected_population where scenario = 'exodus'"
    assert one(assumed, f"{query} and territory_id = 'b' and year = 2024") == approx((0, 0), abs=1e-6)
    assert yearly(assumed, "net_migration", "exodus", "b")[0] > -21_000
    assert rows(assumed, "select territory_id from data_quality where kind = 'departures_capped'") == [("b",)]


def test_a_nearer_table_or_target_of_gross_flows_comes_first(assumed):
    assert yearly(assumed, "immigrants", "gross", "a") == approx([77] * 4)
    assert yearly(assumed, "immigrants", "target", "R") == approx([1000] * 4)


def test_full_convergence_gives_one_rate_and_keeps_the_totals(assumed):
    for flow in ("immigrants", "emigrants"):
        a, b = (yearly(assumed, flow, "alike", town)[0] for town in SIZES)
        assert a / b == approx(3)
        assert a + b == approx(yearly(assumed, flow, "medium", "R")[0], rel=0.005)


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        (
            "",
            {GROSS: [("a", "medium", 2021, "abroad", 5)]},
            "assumed_immigration.csv, row 2, gives immigrants",
        ),
        (
            "",
            {
                "assumed_levels:territory_id,scenario,year,measure,value": [
                    ("a", "medium", 2020, "emigrants", 5)
                ]
            },
            "assumed_levels.csv, row 2, gives emigrants",
        ),
        ("[hypotheses.migration.medium]\nemigrants = 5", {}, "hypotheses.migration.medium also states"),
    ],
)
def test_a_balance_beside_gross_flows_is_refused(tmp_path, settings, tables, message):
    folder = towns(tmp_path, settings, {NET: [("a", "medium", 2021, "", "", "", -5)]} | tables)
    with pytest.raises(popduck.PopduckError, match=rf"assumed_net_migration.csv.*{message}"):
        popduck.check(folder)


def test_negative_totals_and_other_scopes_are_read_without_complaint(tmp_path):
    net = [
        ("a", "medium", 2020, sex, "", "abroad", n) for sex, n in (("male", -9), ("female", 4), ("total", -5))
    ]
    notes = popduck.check(towns(tmp_path, "", {NET: net, GROSS: [("a", "medium", 2020, "country", 5)]}))
    assert notes.filter(input_table="assumed_net_migration", severity="suspicious").is_empty()
