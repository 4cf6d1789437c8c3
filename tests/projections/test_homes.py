"""Developments, dwellings, extra migrants and kept what-ifs in three fictional towns, and in England."""

import duckdb
import pytest
from pytest import approx

import popduck
from shared_data import shared
from simulated import by_cell, history, rate_tables
from studies import copy_study, one, rows, write_study

SIZES = {"a": 10_000, "b": 60_000, "c": 30_000}
STOCKS, _ = history(1.0, 5, arriving=0.01)
BASE = {town: size * STOCKS[-1].sum() for town, size in SIZES.items()}
HOMES = (
    "developments:territory_id,scenario,year,name,dwellings,probability,persons_per_dwelling,occupancy,delay"
)
DWELLINGS = "dwellings:territory_id,scenario,year,dwellings"
YEARS = "base_year = 2025\nhorizon = 2035\n"
TOWNS = f'[projections.towns]\nlevel = "town"\n{YEARS}'
SETTINGS = f"""{TOWNS}scenarios = ["medium", "replaced", "rich", "zero_migration"]
[projections.region]\nlevel = "region"\n{YEARS}scenarios = ["low", "medium"]
[projections.given]\nlevel = "town"\n{YEARS}control = "region"
[projections.best]\nlevel = "town"\n{YEARS}method = "auto"
[projections.best_given]\nlevel = "town"\n{YEARS}method = "auto"\ncontrol = "region"
[projections.led]\nlevel = "town"\n{YEARS}housing_led = true\nhousing_weight = 1
[scenarios.rich]\nfertility = "high"\nmigration = "estate"
[what_ifs.kept]\nplace = "a"\nextra_homes = 100\nfrom_year = 2027\nto_year = 2028
[what_ifs.babies]\nplace = "a"\ntotal_fertility = 3\nmortality_factor = 0.5\nfrom_year = 2030
"""


def towns(folder, settings, tables):
    past = {
        "territories:territory_id,name,level,parent_id": [
            ("R", "R", "region", ""),
            *((town, town, "town", "R") for town in SIZES),
        ],
        "population:territory_id,year,sex,age,population": [
            row
            for town, size in SIZES.items()
            for at in range(6)
            for row in by_cell(town, 2020 + at, size * STOCKS[at])
        ],
    }
    return write_study(folder, settings, past | rate_tables("R", 2024) | tables)


@pytest.fixture(scope="module")
def homes(built):
    tables = {
        HOMES: [
            ("a", "homes", 2027, "North", 300, "", 2.5, "", ""),
            ("a", "homes", 2027, "South", 100, "", 2.5, "", ""),
            ("a", "estate", 2027, "", 400, "", 2.5, "", ""),
            ("a", "doubtful", 2027, "", 400, 0.5, 2.5, 0.8, 3),
            ("a", "local", 2027, "", 400, "", "", "", ""),
            ("c", "local", 2027, "", 400, "", "", "", ""),
            ("R", "regional", 2027, "", 400, "", 2.5, "", ""),
        ],
        DWELLINGS: [
            *(("a", "", year, count) for year, count in ((2025, 4000), (2035, 5000))),
            ("a", "jump", 2026, 8000),
            *(("b", "", year, count) for year, count in ((2025, 50_000), (2030, 51_000))),
        ],
        "derived_rates:measure,territory_id,year,age,rate": [("households", "b", 2025, "20+", 0.5)],
        "extra_migration:territory_id,scenario,year,sex,age,migrants": [
            ("a", "more", 2027, "", "", 1000),
            ("b", "fewer", 2027, "female", "20-24", -100),
        ],
        "assumed_immigration:territory_id,scenario,year,migrants": [("a", "replaced", 2028, 500)],
    }
    return built("homes", lambda folder: towns(folder, SETTINGS, tables))


def course(homes, projection, scenario, place, figure="population", table="projected_totals"):
    query = f"select year, {figure} from {table} where projection = ? and scenario = ? and territory_id = ?"
    return dict(rows(homes, query, projection, scenario, place))


def gain(homes, projection, scenario, place):
    medium = course(homes, projection, "medium", place)
    return {year: count - medium[year] for year, count in course(homes, projection, scenario, place).items()}


@pytest.mark.parametrize("projection", ["towns", "given", "best", "best_given", "led"])
@pytest.mark.parametrize("scenario", ["homes", "more"])
def test_a_named_scenario_adds_its_people_from_its_year(homes, projection, scenario):
    added = gain(homes, projection, scenario, "a")
    assert [added[2026], added[2027]] == approx([0, 0], abs=1e-6)
    assert added[2028] == approx(1000, rel=0.015)
    assert added[2035] > added[2028]
    if projection.endswith("given"):
        assert list(gain(homes, projection, scenario, "R").values()) == approx([0] * 11, abs=1e-6)
    else:
        assert gain(homes, projection, scenario, "c")[2035] == 0


def test_probability_occupancy_and_delay(homes):
    moved = course(homes, "towns", "doubtful", "a", "housing_migration", "projected_dwellings")
    assert [moved[year] for year in range(2026, 2032)] == approx([0, 100, 100, 100, 100, 0], abs=1e-6)


def test_the_local_size_is_used_and_a_guess_is_owned_up_to(homes):
    assert gain(homes, "towns", "local", "a")[2028] == approx(400 * BASE["a"] / 4000, rel=0.015)
    query = """select territory_id, severity from data_quality
        where projection = 'towns' and kind = 'household_size'"""
    assert sorted(rows(homes, query)) == [("a", "info"), ("c", "suspicious")]


def test_an_ancestors_homes_are_shared_out_or_come_through_the_control(homes):
    for projection in ("towns", "given"):
        assert gain(homes, projection, "regional", "R")[2028] == approx(1000, rel=0.015)
    assert gain(homes, "towns", "regional", "b")[2028] == approx(600, rel=0.015)


def test_homes_combine_with_other_hypotheses(homes):
    assert course(homes, "towns", "rich", "a", "new_dwellings", "projected_dwellings")[2035] == 400


def test_extra_migrants_keep_their_sex_and_ages(homes):
    query = """select sex, min(cohort_age), max(cohort_age), sum(net_migration) from projected_migration
        where projection = 'towns' and territory_id = 'b' and scope = 'extra' and abs(net_migration) > 1e-6
        group by 1"""
    assert one(homes, query) == ("female", 20, 24, approx(-100))


def test_a_table_replaces_only_from_its_first_year_and_says_so(homes):
    assert gain(homes, "towns", "replaced", "a")[2028] == approx(0, abs=1e-6)
    query = """select list(immigrants order by year)[3:4] from (select year, sum(immigrants) as immigrants
        from projected_components where scenario = 'replaced' and territory_id = 'a' group by year)"""
    assert one(homes, query) == [None, approx(500)]
    assert "from 2028 on" in one(homes, "select message from data_quality where kind = 'migration_replaced'")


def test_dwellings_steer_and_are_what_the_result_needs(homes):
    assert course(homes, "led", "medium", "a")[2030] == approx(BASE["a"] * 4500 / 4000)
    needed = course(homes, "led", "medium", "b", "dwellings_needed", "projected_dwellings")
    assert [needed[2025], needed[2030]] == approx([50_000, 51_000], rel=0.002)
    assert course(homes, "led", "medium", "c") == approx(course(homes, "towns", "medium", "c"))


def test_the_trend_needs_homes_in_proportion(homes):
    needed = course(homes, "towns", "medium", "a", "dwellings_needed", "projected_dwellings")
    assert needed[2035] == approx(4000 * course(homes, "towns", "medium", "a")[2035] / BASE["a"])


@pytest.mark.parametrize(
    ("kind", "places"),
    [
        ("dwellings_interpolated", {None}),
        ("no_dwellings", {None}),
        ("dwellings_end", {"a", "b"}),
        ("housing_misleads", {"b"}),
        ("housing_out_of_reach", {"a"}),
    ],
)
def test_doubtful_dwellings_are_noted(homes, kind, places):
    assert {
        place for (place,) in rows(homes, "select territory_id from data_quality where kind = ?", kind)
    } == places


@pytest.mark.parametrize("projection", ["towns", "given", "best", "best_given"])
@pytest.mark.parametrize(
    ("scenario", "change", "least"),
    [
        ("kept", "extra_homes := 100, from_year := 2027, to_year := 2028", 450),
        ("babies", "total_fertility := 3, mortality_factor := 0.5, from_year := 2030", 450),
    ],
)
def test_a_what_if_is_its_kept_scenario(homes, projection, scenario, change, least):
    asked = dict(
        rows(homes, f"select year, population from what_if('a', of_series := '{projection}', {change})")
    )
    assert asked == approx(course(homes, projection, scenario, "a"), rel=1e-9)
    assert gain(homes, projection, scenario, "a")[2035] > least


def test_a_what_if_changes_a_sum_of_territories(homes):
    query = "select year, population from what_if('R', of_series := 'towns'{})"
    same, more = (dict(rows(homes, query.format(change))) for change in ("", ", extra_migrants := 100"))
    assert same == approx(course(homes, "towns", "medium", "R"))
    assert more[2026] - same[2026] == approx(100, abs=2)


def test_doubtful_homes_are_built_in_some_trajectories_and_not_in_others(tmp_path):
    phases = [("a", "medium", year, "Quay", 1000, 0.5, 2.5, "", "") for year in (2025, 2026)]
    study = towns(tmp_path, f"{TOWNS}trajectories = 100", {HOMES: phases})
    with popduck.connect(popduck.build(study)) as database:
        query = "select population from projected_trajectories where territory_id = 'a' and year = 2027"
        gained = [people - BASE["a"] for (people,) in rows(database, query)]
    assert sum(abs(each) < 1000 for each in gained) == sum(abs(each - 5000) < 1000 for each in gained) == 50


def test_a_year_with_a_blank_stock_is_left_out_and_said_to_be(tmp_path):
    """Offices leave blank the years in which a place did not exist."""
    notes = popduck.check(towns(tmp_path, TOWNS, {DWELLINGS: [("a", "", 2025, 5), ("a", "", 2026, "")]}))
    assert "in 2026. That is left out" in notes.filter(kind="blank_cell")["message"].item()


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ("", {DWELLINGS: [("a", "", 2025, -5)]}, "dwellings.csv.*negative"),
        ("", {HOMES: [("z", "", 2027, "", 5, "", "", "", "")]}, "developments.csv.*z"),
        ("", {HOMES: [("a", "", 2027, "", 5, 40, "", "", "")]}, "developments.csv.*40"),
        ("", {HOMES: [("a", "", 2027, "", 5, "", "", "", 2030)]}, "developments.csv.*delay is 2030"),
        ("housing_led = true", {DWELLINGS: [("a", "", 2025, 5)]}, "housing_led.*a stock after 2025"),
        ("housing_led = true", {DWELLINGS: [("a", "", 2030, 5)]}, "dwellings.csv.*in or before 2025"),
        ('housing_led = true\nmethod = "auto"', {}, "housing_led applies only"),
        ("housing_weight = 1", {}, "needs housing_led"),
        ('[what_ifs.x]\nplace = "z"', {}, "what_ifs.x.place"),
        ('[what_ifs.x]\nplace = "a"\nfrom_year = 2040', {}, "no projection has a"),
    ],
)
def test_faults_are_named(tmp_path, settings, tables, message):
    with pytest.raises(popduck.PopduckError, match=message):
        popduck.check(towns(tmp_path, TOWNS + settings, tables))


@pytest.mark.parametrize(
    ("settings", "row", "message"),
    [
        ('method = "shares"\ncontrol = "region"', ("a", "", 2027), "projects only totals"),
        ('method = "shares"\ncontrol = "region"', ("a", "homes", 2027), "no projection by sex and age"),
        ("", ("a", "homes", 2020), "in the base"),
    ],
)
def test_homes_that_reach_nothing_get_a_warning(tmp_path, settings, row, message):
    settings = f'{TOWNS}{settings}\n[projections.region]\nlevel = "region"\n{YEARS}'
    notes = popduck.check(towns(tmp_path, settings, {HOMES: [(*row, "", 5, "", "", "", "")]}))
    assert notes["message"].str.contains(message).any()


def test_dwellings_beat_the_trend_in_england(built):
    source = shared("studies/england")
    settings = (source / "study.toml").read_text("utf-8") + "housing_led = true\n"
    england = built("england", lambda folder: copy_study(source, folder, settings))
    query = (
        "select median(abs(percent_error)) from projection_errors where year = 2020 and level = 'district'"
    )
    assert one(england, query) <= 1.6
    query = """select sum(list_sum(ages[21:]))
            / (select sum(dwellings) from popduck_input.dwellings where year = 2011)
        from popduck_work.runs where year = 2011 and level = 'district'"""
    assert one(england, query) == approx(1.76, abs=0.005)


def test_a_what_if_that_reaches_no_year_is_refused(demo, tmp_path):
    with pytest.raises(duckdb.Error, match="one of the years 2025 to 2044"):
        rows(demo, "from what_if('01002', extra_homes := 400, from_year := 2050, to_year := 2060)")
    settings = f'{TOWNS}[what_ifs.late]\nplace = "a"\nfrom_year = 2030\nto_year = 2026'
    with pytest.raises(popduck.PopduckError, match="from_year 2030 is after to_year 2026"):
        popduck.check(towns(tmp_path, settings, {}))
