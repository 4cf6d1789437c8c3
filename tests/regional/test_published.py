"""Estimates of Bavaria's districts, and the typology of Málaga's municipalities."""

import csv
from collections import Counter

import pytest
from pytest import approx

import popduck
from shared_data import shared
from studies import copy_study

pytestmark = pytest.mark.slow

BAVARIA = """
source = "intercensal"

[estimates.postcensal]
level = "district"
base_year = 2012
last_year = 2018

[estimates.ige]
level = "district"
base_year = 2012
last_year = 2018
formula = "ige"

[estimates.intercensal]
level = "district"
base_year = 2006
last_year = 2013
censuses = [2012]

[estimates.controlled]
level = "district"
base_year = 2010
last_year = 2013
control = "observed"
"""


def build(name, study, folder):
    return popduck.connect(popduck.build(copy_study(shared(f"studies/{name}"), folder, study)))


@pytest.fixture(scope="module")
def bavaria(tmp_path_factory):
    return build("bavaria", BAVARIA, tmp_path_factory.mktemp("bavaria"))


@pytest.mark.parametrize("estimate", ["postcensal", "ige"])
def test_estimates_from_2012_reach_the_official_totals_of_2018(bavaria, estimate):
    query = """
        select count(*), median(abs(estimated / official - 1))
        from (
            select territory_id, sum(population) as estimated from estimated_population
            where estimate = ? and reference_date = '2018-01-01' and level = 'district' group by all
        )
        join (
            select territory_id, sum(population) as official from popduck_input.population
            where year = 2018 group by all
        ) using (territory_id)
    """
    [(districts, error)] = bavaria.sql(query, params=[estimate]).fetchall()
    assert districts == 96 and error <= 0.0015


@pytest.mark.parametrize("estimate", ["intercensal", "controlled"])
def test_the_census_break_is_adjustment_and_migration_stays_as_registered(bavaria, estimate):
    query = """
        select max(abs(net - arrivals + departures)), sum(adjusted)
        from (
            select territory_id, year, sum(net_migration) as net, sum(adjustment) as adjusted
            from estimated_components where estimate = ? and period = 'year' group by all
        )
        join (select territory_id, year, sum(migrants) as arrivals
            from popduck_input.immigration group by all)
            using (territory_id, year)
        join (select territory_id, year, sum(migrants) as departures
            from popduck_input.emigration group by all)
            using (territory_id, year)
    """
    [(off_register, adjusted)] = bavaria.sql(query, params=[estimate]).fetchall()
    assert off_register < 1e-6
    assert -170_000 < adjusted < -130_000


def test_the_studys_source_makes_an_estimate_the_denominator(bavaria):
    state = "territory_id = '09' and"
    used = dict(
        bavaria.sql(
            f"select year, population from popduck_work.yearly_totals where {state} year < 2018"
        ).fetchall()
    )
    query = (
        f"select sum(population) from estimated_population where {state} estimate "
        "= 'intercensal' and reference_date = '2011-01-01'"
    )
    official = dict(
        bavaria.sql("select year, sum(population) from popduck_input.population group by 1").fetchall()
    )
    assert used[2011] == approx(bavaria.sql(query).fetchall()[0][0])
    assert used[2011] < official[2011] - 100_000
    assert used[2016] == official[2016]


def read(table):
    with shared(f"studies/malaga/data/{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def by_hand():
    """Each municipality's class, sign and intensity, worked out from the file without the database."""
    people = Counter()
    for row in read("population"):
        people[row["territory_id"], int(row["year"])] += float(row["population"])
    found = {}
    for place in {place for place, _ in people if people[place, 2012]}:
        first, second = (
            100 * ((people[place, year + 5] / people[place, year]) ** 0.2 - 1) for year in (2012, 2017)
        )
        now = "growth" if second > 0 else "regression" if second < 0 else "stability"
        if first * second > 0:
            found[place] = (f"trend_to_{now}", "+" if second > first else "-", second - first)
        else:
            found[place] = (f"change_to_{now}", None, second - first)
    return found


def test_malagas_typology_agrees_with_an_independent_calculation(malaga, by_hand):
    rows = malaga.table("growth_typology").pl()
    assert rows.select("first_year", "middle_year", "last_year").unique().rows() == [(2012, 2017, 2022)]
    classed = rows.drop_nulls("rank").sort("rank")
    assert classed["territory_id"].to_list() == sorted(by_hand, key=lambda place: -by_hand[place][2])
    for place, kind, sign, intensity in classed.select(
        "territory_id", "growth_class", "trend_sign", "intensity"
    ).rows():
        assert (kind, sign, approx(intensity, abs=1e-8)) == by_hand[place]
    assert set(rows.drop_nulls("left_out_because")["territory_id"]) == {"29903", "29904"}


def test_malagas_classes_are_counted_for_the_province_and_every_zone(malaga, by_hand):
    areas = {"29": list(by_hand)}
    for row in read("zones"):
        areas.setdefault(row["zone_id"], []).append(row["territory_id"])
    counts = malaga.table("growth_typology_counts").pl()
    for area, places in areas.items():
        row = counts.filter(territory_id=area).row(0, named=True)
        for kind in ("trend_to_growth", "trend_to_regression", "change_to_growth", "change_to_regression"):
            assert row[kind] == sum(by_hand[place][0] == kind for place in places if place in by_hand)
