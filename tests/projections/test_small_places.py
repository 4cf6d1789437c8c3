"""Every method on a fictional valley with places that break formulas, and migration between regions."""

import random
from itertools import product
from math import exp

import pytest
from polars.testing import assert_frame_equal
from pytest import approx

import popduck
from popduck.building.backtesting import backtest
from popduck.demography.smallarea import METHODS as SMALL_AREA
from studies import one, rows, write_study

SEXES, YEARS = ("male", "female"), range(2012, 2021)
GROUPS = {age: f"{age}-{age + 4}" for age in range(0, 85, 5)} | {85: "85+"}
PEOPLE = {
    "town": lambda sex, age: 400 - 4 * age,
    "elders": lambda sex, age: 3 * (age >= 60),
    "monastery": lambda sex, age: 2 * (sex == "male" and age >= 25),
    "farm": lambda sex, age: int(age in (5, 40) or (sex, age) == ("female", 85)),
    "ruin": lambda sex, age: 0,
}
SPAN = "base_year = 2020\nhorizon = 2035\n"
METHODS = {
    "default": "",
    "idescat": 'preset = "idescat"\nparent = "valley"',
    **{f"{name}_controlled": f'preset = "{name}"\ncontrol = "valley"' for name in ("idescat", "ieex")},
    **{name: f'preset = "{name}"' for name in ("ine", "ine-2016")},
    **{name: f'method = "{name}"\ncontrol = "valley"' for name in ("shares", *SMALL_AREA)},
}
RATES = {
    "mortality:territory_id,year,sex,age,rate": [
        (
            "V",
            year,
            sex,
            age,
            (4e-5 if sex == "male" else 2e-5) * exp(0.095 * age - (year - 2012) / 90) + 2e-4,
        )
        for year, sex, age in product(YEARS, SEXES, range(101))
    ],
    "fertility:territory_id,year,age,rate": [
        ("V", year, GROUPS[age], rate)
        for year in YEARS
        for age, rate in zip(range(15, 50, 5), (0.01, 0.04, 0.08, 0.1, 0.06, 0.01, 0.001), strict=True)
    ],
}


def stocks(people):
    return {
        "territories:territory_id,name,level,parent_id": [
            ("V", "Valley", "valley", ""),
            *((place, place, "place", "V") for place in people),
        ],
        "population:territory_id,year,sex,age,population": [
            (place, year, sex, label, count(sex, age))
            for (place, count), year, sex, (age, label) in product(
                people.items(), YEARS, SEXES, GROUPS.items()
            )
        ],
    }


def projections(choices):
    sections = (f'[projections.{name}]\nlevel = "place"\n{SPAN}{keys}\n' for name, keys in choices.items())
    return f'[projections.valley]\nlevel = "valley"\n{SPAN}' + "".join(sections)


def valley(folder, shuffle=False):
    """Only the town has births, and nobody has ever come or gone."""
    nobody = list(product(PEOPLE, YEARS, SEXES, GROUPS.values(), [0]))
    tables = stocks(PEOPLE) | RATES
    tables["births:territory_id,year,births"] = [
        (p, year, 80 * (p == "town")) for p, year in product(PEOPLE, YEARS)
    ]
    tables |= {f"{flow}:territory_id,year,sex,age,migrants": nobody for flow in ("immigration", "emigration")}
    if shuffle:
        tables = {name: random.Random(1).sample(table, len(table)) for name, table in tables.items()}
    return write_study(folder, projections(METHODS), tables)


@pytest.fixture(scope="module")
def small(built):
    return built("valley", valley)


@pytest.mark.parametrize("method", METHODS)
def test_odd_places_get_sensible_figures(small, method):
    query = """select territory_id, population from projected_totals
        where projection = ? and year = 2035 and level = 'place'"""
    people = dict(rows(small, query, method))
    assert people["town"] == approx(8280, rel=0.15)
    assert 0 <= people["ruin"] < 1 and 0 < people["farm"] < 10
    assert 0 < people["elders"] < 45 and 0 < people["monastery"] < 35
    unsound = "select count(*) from indicator_values where series = ? and not isfinite(value)"
    assert one(small, unsound, method) == 0


def test_a_ratio_to_a_trace_of_a_person_is_null(small):
    query = """select population, ageing_index_0_14 from age_band(0, 14) as children
        join (select * exclude (population) from indicators) using (series, scenario, territory_id, year)
        where series = 'cohort_ratios' and territory_id = 'monastery' and year = 2021"""
    children, ageing = one(small, query)
    assert 0 < children < 1e-6 and ageing is None
    # At most, everybody per thousand of half a person.
    too_large = """select count(*) from indicator_values
        join indicators using (series, scenario, territory_id, year)
        where value > 2000 * population and population >= 1"""
    assert one(small, too_large) == 0


def test_no_women_of_fertile_age_have_no_births(small):
    """Migration may bring a trace of women, and they bear no more than the highest rate allows."""
    query = """
        with women as (
            select projection, territory_id, year, sum(population) as women from projected_population
            where sex = 'female' and age between 14 and 51 group by all
        )
        select max(births - 0.2 * (opening.women + closing.women) / 2), max(births),
            max(births) filter (projection = 'ine')
        from projected_components
        join women as opening using (projection, territory_id, year)
        join (select * replace (year - 1 as year) from women) as closing
            using (projection, territory_id, year)
        where territory_id in ('elders', 'monastery') and projection in ('default', 'idescat', 'ine')"""
    unexplained, most, with_no_migrants = one(small, query)
    assert unexplained <= 0 and most < 0.01 and with_no_migrants == 0


def test_small_places_are_flagged(small):
    query = (
        "select territory_id from data_quality where kind = 'small_population' "
        "and projection = 'ieex_controlled'"
    )
    assert {place for (place,) in rows(small, query)} == PEOPLE.keys() - {"town"}


@pytest.mark.parametrize("table", ["projected_population", "projected_components", "indicators"])
def test_the_order_of_rows_does_not_matter(small, built, table):
    shuffled = built("shuffled_valley", lambda folder: valley(folder, shuffle=True))
    assert_frame_equal(
        *(study.sql(f"from {table} order by all").pl() for study in (small, shuffled)), rel_tol=1e-9
    )


def test_stocks_alone_are_enough(built):
    study = built("stocks", lambda folder: write_study(folder, projections({"p": ""}), stocks(PEOPLE)))
    town = one(study, "select population from projected_totals where territory_id = 'town' and year = 2035")
    assert town == approx(8280, rel=0.1)  # it has not changed in nine years
    assert one(study, "select count(*) from data_quality where kind = 'implied_rates'") > 0


def test_stocks_alone_are_enough_to_back_test_components(tmp_path):
    league = backtest(write_study(tmp_path, "", stocks(PEOPLE)), years=3, origins=[2017])
    assert league.filter(method="components")["median_absolute_error"].is_finite().to_list() == [True]


@pytest.mark.parametrize(("preset", "table"), [("idescat", "births"), ("ieex", "immigration")])
def test_a_preset_says_which_table_and_years_it_lacks(tmp_path, preset, table):
    settings = projections({"p": f'preset = "{preset}"\ncontrol = "valley"'})
    with pytest.raises(popduck.PopduckError, match=rf"{table}.*2019"):
        popduck.check(write_study(tmp_path, settings, stocks(PEOPLE) | RATES))


@pytest.fixture(scope="module")
def regions(built):
    """Three regions with the valley's rates, and people who move only between them."""
    people = {"a": PEOPLE["town"], "b": lambda sex, age: 100 + age, "c": lambda sex, age: 50}
    flows = {("a", "b"): 9, ("b", "a"): 2, ("b", "c"): 4}
    moves = [
        (*pair, year, sex, label, size * (age < 50))
        for (pair, size), year, sex, (age, label) in product(flows.items(), YEARS, SEXES, GROUPS.items())
    ]
    tables = stocks(people) | RATES | {"moves:origin_id,destination_id,year,sex,age,migrants": moves}
    heading = "fertility:territory_id,year,age,rate"
    tables[heading] = [(place, *row[1:]) for place in ("V", *people) for row in RATES[heading]]
    choices = {kind: f'migration = "none"\ninternal_migration = "{kind}"' for kind in ("moves", "pool")}
    choices["ieex"] = 'migration = "ieex"\ninternal_migration = "moves"'
    settings = projections(choices).replace(SPAN, SPAN + 'migration = "none"\n', 1)
    settings = settings.replace(SPAN, SPAN + 'fertility = "recent"\n')
    return built("regions", lambda folder: write_study(folder, settings, tables))


@pytest.mark.parametrize("kind", ["moves", "pool"])
def test_internal_migration_sums_to_zero(regions, kind):
    query = """
        select max(abs(net)), sum(arrivals) from (
            select sum(net_migration) as net, sum(immigrants) as arrivals from projected_migration
            where projection = ? and level = 'place' group by year, sex, cohort_age
        )"""
    net, arrivals = one(regions, query, kind)
    assert net < 1e-9 and arrivals > 1000


@pytest.mark.parametrize("kind", ["moves", "pool", "ieex"])
@pytest.mark.parametrize(("end", "flow"), [("origin_id", "emigrants"), ("destination_id", "immigrants")])
def test_moves_add_up_to_each_places_internal_migrants(regions, kind, end, flow):
    moves = f"select {end}, sum(migrants) from projected_moves where projection = ? and {end} > '' group by 1"
    flows = f"""select territory_id, sum({flow}) from projected_migration
        where projection = ? and level = 'place' and scope = 'internal'
        group by 1 having sum({flow}) > 1e-3"""
    assert dict(rows(regions, moves, kind)) == approx(dict(rows(regions, flows, kind)), abs=1e-3)


def test_moves_go_where_they_were_registered_to_go(regions):
    query = "select destination_id, sum(migrants) from {} and origin_id = 'b' group by 1"
    for table in ("observed_moves where true", "projected_moves where projection = 'moves'"):
        moved = dict(rows(regions, query.format(table)))
        assert moved.keys() == {"a", "c"} and moved["c"] == approx(2 * moved["a"])


@pytest.mark.parametrize("kind", ["moves", "pool"])
def test_regions_with_the_same_rates_add_up_to_the_one_region(regions, kind):
    query = """select sum(population) from projected_population
        where projection = ? and level = ? group by year, sex, age order by year, sex, age"""
    parts, whole = (
        [cell for (cell,) in rows(regions, query, *keys)] for keys in ((kind, "place"), ("valley", "valley"))
    )
    assert parts == approx(whole, abs=1e-6)


def test_people_move_only_along_the_flows_that_exist(regions):
    query = (
        "select sum(emigrants), sum(immigrants) > 0 from projected_components "
        "where projection = 'moves' and territory_id = 'c'"
    )
    assert one(regions, query) == (0, True)


def test_a_builder_with_flows_of_its_own_counts_internal_moves_once(regions):
    query = """select sum(emigrants) from projected_migration
        where projection = ? and scope = 'internal' and territory_id = 'a' and year = 2020"""
    assert one(regions, query, "ieex") == approx(one(regions, query, "moves"), rel=0.02)
