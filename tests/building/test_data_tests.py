"""Each data test passes on a sound database, and fails on each kind of fault that it is there to catch."""

import shutil
from contextlib import ExitStack

import pytest

import commands
import popduck
from shared_data import ROOT
from stable.networks import PARISH
from studies import rows

pytestmark = pytest.mark.slow

RUNS, ESTIMATES = "popduck_work.runs", "popduck_work.estimate_runs"


def run(projection, territory, year=2030):
    return f"projection = '{projection}' and territory_id = '{territory}' and year = {year}"


def change(table, where, **columns):
    return f"update {table} set {', '.join(f'{name} = {to}' for name, to in columns.items())} where {where}"


def add(table, where, **columns):
    return change(table, where, **{name: f"{name} + {amount}" for name, amount in columns.items()})


def moved(people):
    """The ages, with some `people` aged 40 made 41. No total or broad age group changes."""
    return f"ages[:40] || [ages[41] - ({people}), ages[42] + ({people})] || ages[43:]"


# In the demo, `municipal` is controlled to `province`, `regional` is free and has no ancestors, and
# `backtest` projects stocks under the observed population.
TOWN, PROVINCE = run("municipal", "01002"), run("municipal", "01")
REGION = "projection = 'regional' and year = 2030"
PAST_TOWN, PAST_PROVINCE = run("backtest", "01002", 2022), run("backtest", "01", 2022)
ESTIMATED = "territory_id = '01002' and reference_date = '2023-01-01'"
NETWORK = "popduck_work.network_populations"
STABLE = "population_id = (select min(population_id) from stable_populations where repeat_of is null)"
BY_SEX, BY_SUBGROUP = "if(sex = 'male', 1, -1)", "if(subgroup = 'foreign', 1, -1)"

# For each data test: the fault, the statement that makes it, and words of the reason if the test gives one.
FAULTS = {
    "assumptions_hold_or_are_reported": {
        "a miss with no note": (
            change("popduck_work.checked_assumptions", "true", is_met="false"),
            "no note",
        ),
    },
    "rates_are_possible": {
        "a billion children": (change(RUNS, TOWN, total_fertility=1e9), "a child a year"),
        "a life of 26 years": (change(RUNS, TOWN, life_expectancy=26), "half as long"),
    },
    "accounts_close": {
        "an extra death": (add(RUNS, TOWN, deaths=1), "flows do not lead"),
        "no births": (change(RUNS, TOWN, births="null"), "flows do not lead"),
        "births that are not a number": (change(RUNS, TOWN, births="'nan'"), "flows do not lead"),
        "a wrong end that the adjustment hides": (
            add(RUNS, TOWN, population_end=1, adjustment=1),
            "next year opens",
        ),
        "no next year": (f"delete from {RUNS} where {TOWN}", "next year opens"),
        "an extra immigrant": (add(RUNS, TOWN, immigrants=1), "immigrants less emigrants"),
        "an adjustment without a control": (add(RUNS, REGION, deaths=1, adjustment=1), "no control"),
        "an adjustment to projected stocks": (add(RUNS, PAST_TOWN, deaths=1, adjustment=1), "no control"),
        "transitions from nowhere": (add(RUNS, TOWN, transitions=1, adjustment=-1), "subgroup"),
        "a wrong base that the adjustment hides": (
            add(RUNS, run("municipal", "01002", 2025), population=1, adjustment=-1),
            "counted",
        ),
    },
    "ages_add_up": {
        "a total that is not the sum of its ages": (add(RUNS, REGION, population=1), "its ages"),
        "a negative age": (change(RUNS, REGION, ages=moved("ages[41] + 1")), "its ages"),
        "an age that is not a number": (change(RUNS, REGION, ages=moved("'nan'::double")), "its ages"),
        "an age too few": (change(RUNS, REGION, ages="ages[:99] || [ages[100] + ages[101]]"), "its ages"),
        "no ages": (change(RUNS, REGION, ages="null"), "its ages"),
        "a town's people at the wrong age": (change(RUNS, TOWN, ages=moved(0.01)), "at age 40"),
        "a parent's people at the wrong age": (change(RUNS, PROVINCE, ages=moved(0.01)), "at age 41"),
        "errors that cancel over sexes": (change(RUNS, PROVINCE, ages=moved(BY_SEX)), "at age 40"),
        "errors that cancel over subgroups": (change(RUNS, PROVINCE, ages=moved(BY_SUBGROUP)), "at age 40"),
        "no parent": (f"delete from {RUNS} where {PROVINCE}", "sum of its territories"),
    },
    "children_sum_to_parents": {
        **{
            f"other {column}": (add(RUNS, TOWN, **{column: 1}), "")
            for column in ("population", "births", "deaths", "net_migration", "adjustment")
        },
        **{
            f"other {name}": (change(RUNS, TOWN, summary=f"struct_update(summary, {name} := 0)"), "")
            for name in ("under_15", "under_65", "years_of_age")
        },
        "errors that cancel over sexes": (add(RUNS, TOWN, births=BY_SEX), ""),
        "errors that cancel over subgroups": (add(RUNS, TOWN, births=BY_SUBGROUP), ""),
        "no parent": (f"delete from {RUNS} where {PROVINCE}", ""),
    },
    "controls_are_met": {
        "other ages than the controlling projection": (change(RUNS, PROVINCE, ages=moved(1)), ""),
        "other ages than were observed": (change(RUNS, PAST_PROVINCE, ages="list_reverse(ages)"), ""),
    },
    "controlled_events_agree": {
        "births that the adjustment hides": (add(RUNS, PROVINCE, births=-1, adjustment=1), ""),
        "deaths that the adjustment hides": (add(RUNS, PROVINCE, deaths=1, adjustment=1), ""),
    },
    "no_negative_or_missing_cells": {
        **{
            f"negative {column}": (change(RUNS, TOWN, **{column: -1}), "")
            for column in ("population", "births", "deaths", "immigrants", "emigrants")
        },
        "an infinite population": (change(RUNS, TOWN, population="'inf'"), ""),
        "no population": (change(RUNS, TOWN, population="null"), ""),
        "a sex missing": (f"delete from {RUNS} where {TOWN} and sex = 'male'", ""),
        "a year missing": (f"delete from {RUNS} where {TOWN}", ""),
        "a year twice": (f"insert into {RUNS} from {RUNS} where {TOWN}", ""),
        "a territory missing": (f"delete from {RUNS} where territory_id = '01002'", ""),
    },
    "estimates_add_up": {
        "a total that is not the sum of its ages": (add(ESTIMATES, ESTIMATED, population=1), "its ages"),
        "a negative age": (change(ESTIMATES, ESTIMATED, ages=moved("ages[41] + 1")), "its ages"),
        "an age too many": (change(ESTIMATES, ESTIMATED, ages="ages || [0]"), "its ages"),
        "no deaths": (change(ESTIMATES, ESTIMATED, deaths="null"), "flow is missing"),
        "negative deaths": (change(ESTIMATES, ESTIMATED, deaths=-1), "flow is negative"),
        "a wrong start": (add(ESTIMATES, ESTIMATED, population_start=1), "does not start"),
        "a January missing": (f"delete from {ESTIMATES} where reference_date = '2023-01-01'", "not start"),
        "an adjustment to no census": (add(ESTIMATES, ESTIMATED, census_adjustment=1), "census"),
        "a boundary change from nowhere": (add(ESTIMATES, ESTIMATED, boundary_change=1), "cancel out"),
        "people at the wrong age": (change(ESTIMATES, ESTIMATED, ages=moved(0.01)), "its territories"),
        **{
            f"other {column} than the parent": (add(ESTIMATES, ESTIMATED, **{column: 1}), "its territories")
            for column in ("births", "deaths", "immigrants")
        },
        "no parent": (f"delete from {ESTIMATES} where territory_id = '01'", "its territories"),
    },
    "estimates_follow_their_flows": {
        "an unexplained adjustment": (add(ESTIMATES, ESTIMATED, population=1), ""),
    },
    "stable_populations_are_coherent": {
        "a wrong growth rate": (add(NETWORK, STABLE, growth_rate=0.001), "Lotka"),
        "no structure": (f"delete from {NETWORK} where {STABLE}", "Lotka"),
        "a wrong R": (
            change(
                NETWORK,
                STABLE,
                gross_by_mean_age="[1.01 * gross for gross in gross_by_mean_age]",
            ),
            "not recovered",
        ),
        "too many people": (change(NETWORK, STABLE, people="[n + 0.001 for n in people]"), "add up to 1"),
        "too many deaths": (change(NETWORK, STABLE, deaths="[n + 0.001 for n in deaths]"), "add up to 1"),
        "a repeat of another R": (
            """update stable_populations as own set repeat_of = (
                select arg_max(population_id, abs(life_expectancy - own.life_expectancy))
                from stable_populations where growth_rate = own.growth_rate
            )""",
            "another R",
        ),
    },
    "stable_death_rates_agree": {
        "another summed death rate": (add("stable_populations", STABLE, summed_death_rate=0.001), ""),
        "no summed death rate": (change("stable_populations", STABLE, summed_death_rate="null"), ""),
    },
}


@pytest.fixture(scope="module")
def queries(tmp_path_factory):
    """Each data test's SQL, as dbt compiles it."""
    target = tmp_path_factory.mktemp("compiled")
    commands.run(
        *("dbt", "compile", "--select=test_type:singular", "--vars={popduck_loaded: true}"),
        *(f"--project-dir={ROOT}", f"--profiles-dir={ROOT}"),
        *(f"--target-path={target}", f"--log-path={target}"),
        env={"POPDUCK_DATABASE": str(target / "empty.duckdb")},
    )
    files = target.glob("compiled/popduck/tests/data_tests/*.sql")
    return {file.stem: file.read_text("utf-8").replace('"empty".', "") for file in files}


@pytest.fixture(scope="module")
def copies(demo_database, build_once, tmp_path_factory):
    """Connections that can write, to copies of the demo and of a network of stable populations."""
    folder = tmp_path_factory.mktemp("copies")
    with ExitStack() as stack:
        yield [
            stack.enter_context(popduck.connect(shutil.copy(database, folder), read_only=False))
            for database in (demo_database, build_once("parish", PARISH))
        ]


@pytest.fixture
def database(copies, name):
    """The copy that has rows for the data test `name`. Changes to it are rolled back."""
    demo, parish = copies
    connection = parish if name.startswith("stable") else demo
    connection.begin()
    yield connection
    connection.rollback()


def test_every_data_test_has_faults_to_catch(queries):
    assert queries.keys() == FAULTS.keys()


@pytest.mark.parametrize("name", FAULTS)
def test_a_sound_database_passes(queries, database, name):
    assert rows(database, queries[name]) == []


@pytest.mark.parametrize(("name", "fault"), [(name, fault) for name in FAULTS for fault in FAULTS[name]])
def test_a_fault_is_caught(queries, database, name, fault):
    statement, reason = FAULTS[name][fault]
    database.execute(statement)
    assert any(reason in str(row) for row in rows(database, queries[name]))
