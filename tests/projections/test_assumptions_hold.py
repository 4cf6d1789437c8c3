"""What the user assumes holds, also under a control, or else they are told what was applied."""

import pytest
from pytest import approx

import popduck
from popduck.outputs.summary import summary
from projections.towns import ACTIVITY, BALANCES, LEVELS, SIZES, country, projection, series
from studies import one, rows

pytestmark = pytest.mark.slow

SCENARIOS = ("medium", "judged", "province", "target", "jobs", "once", "too_many", "all_given")
SETTINGS = (
    projection("national", "country", (*SCENARIOS, "estate"))
    + projection("free", scenarios=(*SCENARIOS, "estate", "babies"))
    + projection("controlled", scenarios=(*SCENARIOS, "estate"), control='"national"')
    + projection("drawn", scenarios=["target"], trajectories=20)
    + '[scenarios.estate]\nmigration = "judged"\n[scenarios.babies]\nmigration = "more"\n'
    + '[hypotheses.migration.more]\nlike = "judged"\n[what_ifs.more]\nplace = "c"\nfertility_factor = 2\n'
)
TABLES = {
    LEVELS: [
        ("a", "judged", 2025, "", "total_fertility", 2.4, ""),
        ("a", "judged", 2025, "male", "life_expectancy", 85, ""),
        ("d", "province", 2030, "", "life_expectancy", 84, ""),
        ("Q", "province", 2030, "", "total_fertility", 1.5, ""),
        ("a", "target", 2030, "", "population", 9000, ""),
        ("Q", "target", 2032, "female", "population", 28_000, ""),
        ("P", "jobs", 2030, "", "labour_force", 36_000, ""),
        ("b", "once", 2027, "", "total_fertility", 1.2, "true"),
        ("b", "too_many", 2025, "", "total_fertility", 6, ""),
    ],
    BALANCES: [
        ("a", "judged", 2025, "", -100, ""),
        ("b", "judged", 2025, "", 1200, ""),
        ("Q", "province", 2025, "", 0, ""),
        ("c", "province", 2028, "", 150, ""),
        ("d", "once", 2027, "", -500, "true"),
        ("C", "all_given", 2025, "", 1000, ""),
        *(
            (town, "all_given", 2025, "", net, "")
            for town, net in zip(SIZES, (100, 300, 200, 400), strict=True)
        ),
    ],
    "developments:territory_id,scenario,year,dwellings,persons_per_dwelling": [
        ("c", "estate", 2027, 200, 2.5)
    ],
    **ACTIVITY,
}
BOTH = pytest.mark.parametrize("name", ["free", "controlled"])


@pytest.fixture(scope="module")
def judged_database(build_once):
    return build_once("judged", lambda folder: country(folder, SETTINGS, TABLES))


@pytest.fixture(scope="module")
def judged(judged_database):
    return popduck.connect(judged_database)


def always(values, wanted, **tolerance):
    return len(values) == 10 and list(values.values()) == approx([wanted] * 10, **tolerance)


@BOTH
def test_a_towns_own_fertility_life_expectancy_and_migrants_are_held(judged, name):
    assert always(series(judged, name, "judged", "a", "total_fertility"), 2.4)
    assert always(series(judged, name, "judged", "a", "life_expectancy_male"), 85, abs=0.01)
    assert always(series(judged, name, "judged", "a", "net_migration"), -100)
    assert always(series(judged, name, "judged", "b", "net_migration"), 1200)


def test_the_others_make_up_the_difference(judged):
    whole = series(judged, "national", "medium", "C", "population")
    assert series(judged, "controlled", "judged", "C", "population") == approx(whole)
    usual, lower = (
        series(judged, "controlled", each, "d", "net_migration")[2025] for each in ("medium", "judged")
    )
    assert lower < usual - 300


@BOTH
def test_a_provinces_figure_is_met_by_the_towns_that_have_none(judged, name):
    assert always(series(judged, name, "province", "Q", "net_migration"), 0, abs=1e-3)
    assert series(judged, name, "province", "c", "net_migration")[2030] == approx(150)
    assert series(judged, name, "province", "d", "net_migration")[2030] == approx(-150)
    assert series(judged, name, "province", "Q", "total_fertility")[2030] == approx(1.5, abs=0.001)


@BOTH
def test_a_total_follows_its_path_and_then_the_trend(judged, name):
    people = series(judged, name, "target", "a", "population")
    assert [people[2028], people[2030]] == approx([0.4 * people[2025] + 0.6 * 9000, 9000])
    usual, then = (series(judged, name, each, "a", "net_migration")[2033] for each in ("medium", "target"))
    assert then == approx(usual, abs=10)
    query = """select sum(population) from projected_population
        where (projection, scenario, territory_id, year, sex) = (?, 'target', 'Q', 2032, 'female')"""
    assert one(judged, query, name) == approx(28_000)


@BOTH
def test_a_labour_force_is_met_by_migrants_and_their_families(judged, name):
    query = """select sum(value) from derived_projections
        where (projection, scenario, territory_id, year) = (?, ?, 'P', 2030)"""
    usual, wanted = (one(judged, query, name, each) for each in ("medium", "jobs"))
    people = [series(judged, name, each, "P", "population")[2030] for each in ("medium", "jobs")]
    assert wanted == approx(36_000) and wanted > usual + 500
    assert 1.2 < (people[1] - people[0]) / (wanted - usual) < 2.2


@BOTH
def test_a_figure_may_be_for_one_year_only(judged, name):
    for place, measure, value, near in (
        ("b", "total_fertility", 1.2, 0.01),
        ("d", "net_migration", -500, 25),
    ):
        usual, once = (series(judged, name, each, place, measure) for each in ("medium", "once"))
        assert once.pop(2027) == approx(value) and once[2026] == approx(usual[2026])
        assert once == approx({year: usual[year] for year in once}, abs=near)


def test_figures_for_every_town_hold_if_they_add_up_to_the_control(judged):
    assert always(series(judged, "controlled", "all_given", "a", "net_migration"), 100, abs=0.5)


def test_where_the_others_cannot_make_it_up_the_control_wins_and_says_so(judged, judged_database):
    missed = (
        "select distinct projection, scenario, territory_id, measure from assumption_checks where not is_met"
    )
    assert rows(judged, missed) == [("controlled", "too_many", "b", "total_fertility")]
    query = "select asked, applied from assumption_checks where not is_met and year = 2030"
    assert one(judged, query) == approx(
        (6, series(judged, "controlled", "too_many", "b", "total_fertility")[2030])
    )
    assert series(judged, "controlled", "too_many", "a", "total_fertility")[2030] > 0.3
    assert any(
        "total_fertility for b" in line and "was to be 6.00" in line for line in summary(judged_database)
    )


def test_every_assumption_is_checked(judged):
    query = """select distinct territory_id, scenario, split_part(measure, '_male', 1)
        from assumption_checks where projection = 'controlled'"""
    given = {(row[0], row[1], row[4]) for row in TABLES[LEVELS]}
    given |= {(*row[:2], "net_migration") for row in TABLES[BALANCES] if row[0] != "C"}
    assert given <= set(rows(judged, query))


def test_held_towns_give_nobody_to_new_homes_or_to_a_what_if(judged):
    assert always(series(judged, "controlled", "estate", "b", "net_migration"), 1200)
    assert always(series(judged, "free", "babies", "b", "net_migration"), 1200)
    gain = [series(judged, "controlled", each, "c", "population")[2028] for each in ("medium", "estate")]
    assert gain[1] > gain[0] + 200
    query = """select population from what_if('a', of_series := 'controlled/target',
        extra_migrants := 50, from_year := 2029)
        where year = 2030"""
    assert one(judged, query) == approx(9050, abs=2)


def test_trajectories_vary_around_the_target(judged):
    query = (
        "select p50 from projection_quantiles where (territory_id, year, measure) = ('a', 2030, 'population')"
    )
    assert one(judged, query) == approx(9000, rel=0.005)


@pytest.mark.parametrize("measure", ["net_migration", "population"])
@pytest.mark.parametrize("places", ["abcd", "c", "Q"])
def test_a_projections_own_totals_change_nothing(judged, tmp_path, measure, places):
    """`free` and `controlled` each get their own, under a scenario of that name."""
    given = [
        (place, f"own_{name}", year, "", *[measure] * (measure == "population"), value, "")
        for name in ("free", "controlled")
        for place in places
        for year, value in series(judged, name, "medium", place, measure).items()
    ]
    settings = (
        projection("national", "country")
        + projection("free", scenarios=["medium", "own_free"])
        + projection("controlled", scenarios=["medium", "own_controlled"], control='"national"')
    )
    study = country(tmp_path, settings, {LEVELS if measure == "population" else BALANCES: given})
    query = """select max(gap), count(*) from (
        select max(population) - min(population) as gap from projected_population
        where projection != 'national'
        group by projection, territory_id, year, sex, age having count(*) = 2)"""
    with popduck.connect(popduck.build(study)) as database:
        assert one(database, query) == approx((0, 2 * 7 * 11 * 202), abs=1e-6)


@pytest.mark.parametrize(
    ("levels", "balances", "message"),
    [
        (
            [("a", "population", 9000)],
            [2027],
            r"assumed_levels.csv, row 2.*assumed_net_migration.csv, row 2",
        ),
        (
            [("a", "population", 9000), ("a", "labour_force", 4000)],
            [],
            r"row 3.*labour_force.*row 2.*population",
        ),
        ([("a", "immigrants", 90)], [2027], r"assumed_net_migration.csv, row 2.*assumed_levels.csv, row 2"),
        ([("a", "labor_force", 4000)], [], r"row 2.*Did you mean 'labour_force'"),
        ([("z", "population", 9000)], [], r"row 2.*unknown territory 'z'"),
    ],
)
def test_assumptions_that_cannot_be_met_together_are_refused(tmp_path, levels, balances, message):
    tables = {
        LEVELS: [(place, "medium", 2030, "", measure, value, "") for place, measure, value in levels],
        BALANCES: [("a", "medium", year, "", 10, "") for year in balances],
    }
    study = country(tmp_path, projection("p"), {name: own for name, own in tables.items() if own} | ACTIVITY)
    with pytest.raises(popduck.PopduckError, match=message):
        popduck.check(study)


def test_rows_whose_scenario_looks_misspelt_are_named(tmp_path):
    given = [("a", name, 2030, "", "total_fertility", 2, "") for name in ("meduim", "judged")]
    settings = projection("national", "country", ["low", "medium"])
    settings += projection("p", scenarios=["judged"], control='"national"')
    notes = popduck.check(country(tmp_path, settings, {LEVELS: given})).filter(kind="ignored_key")
    assert notes["scenario", "place"].rows() == [("meduim", "row 2")]
