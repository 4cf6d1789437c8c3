"""The demo's tables against each other, and against their definitions."""

import duckdb
import numpy as np
import polars as pl
import pytest
from pytest import approx

from popduck.inputs.shipped import DEMO_STUDY
from studies import one, rows

TOWN = "scenario = 'medium' and territory_id = '01002' and year = 2030"


@pytest.fixture(scope="module")
def ages(demo):
    """[sex, age] of one town and year, men first."""
    query = f"""select sum(population) from projected_population where projection = 'municipal' and {TOWN}
        group by sex, age order by sex desc, age"""
    return np.reshape(rows(demo, query), (2, -1))


def test_indicators_follow_their_definitions(demo, ages):
    found = demo.sql(f"from indicators where series = 'municipal' and {TOWN}").pl().row(0, named=True)
    flows = "sum(births), sum(deaths), sum(population_end)"
    births, deaths, end = one(
        demo, f"select {flows} from projected_components where projection = 'municipal' and {TOWN}"
    )
    total, mothers = ages.sum(), ages[1, 15:50].sum()

    def band(first, last=100):
        return ages[:, first : last + 1].sum()

    expected = {
        "feminity_index": 100 * ages[1].sum() / ages[0].sum(),
        "mean_age": ages.sum(axis=0) @ (np.arange(101) + 0.5) / total,
        "median_age": np.interp(total / 2, ages.sum(axis=0).cumsum(), np.arange(1, 102)),
        "share_16_29": 100 * band(16, 29) / total,
        "share_65_84": 100 * band(65, 84) / total,
        "ageing_index_0_14": 100 * band(65) / band(0, 14),
        "ageing_index_0_15": 100 * band(65) / band(0, 15),
        "over_ageing_index": 100 * band(85) / band(65),
        "total_dependency_16_64": 100 * (band(0, 15) + band(65)) / band(16, 64),
        "total_dependency_15_64": 100 * (band(0, 14) + band(65)) / band(15, 64),
        "working_age_structure": 100 * band(16, 39) / band(40, 64),
        "replacement_index": 100 * band(16, 24) / band(55, 64),
        "trend_index": 100 * band(0, 4) / band(5, 9),
        "maternity_rate": 1000 * band(0, 4) / mothers,
        "general_fertility_rate": 1000 * births / mothers,
        "birth_rate_january": 1000 * births / total,
        "death_rate_mid_year": 2000 * deaths / (total + end),
        "growth_rate": 2000 * (end - total) / (total + end),
    }
    assert {name: found[name] for name in expected} == approx(expected)


def test_subgroups_sum_to_the_total_and_naturalisation_only_moves_people(demo, ages):
    assert one(
        demo, f"select population from projected_totals where projection = 'municipal' and {TOWN}"
    ) == approx(ages.sum())
    query = (
        "select subgroup, sum(transitions) from projected_subgroup_components where "
        f"projection = 'municipal' and {TOWN} group by all"
    )
    moved = dict(rows(demo, query))
    assert moved["national"] == approx(-moved["foreign"]) and moved["national"] > 0


def test_school_ages(demo, ages):
    query = f"select ages, population from school_age_population where series = 'municipal' and {TOWN}"
    bands = ((0, 2), (3, 5), (6, 11), (12, 15), (16, 17), (18, 20))
    assert dict(rows(demo, query)) == approx({f"{a}-{b}": ages[:, a : b + 1].sum() for a, b in bands})


def test_derived_projections_are_population_times_rates(demo, ages):
    given = pl.read_csv(DEMO_STUDY / "data/derived_rates.csv", schema_overrides={"age": pl.String})
    query = (
        "select measure, sum(value) from derived_projections where projection "
        f"= 'municipal' and {TOWN} and measure != 'households' group by all"
    )
    expected = dict.fromkeys(given["measure"], 0.0)
    for row in given.to_dicts():
        first, _, last = row["age"].rstrip("+").partition("-")
        sexes = {"male": [0], "female": [1], None: [0, 1]}[row.get("sex")]
        expected[row["measure"]] += row["rate"] * ages[sexes, int(first) : int(last or 100) + 1].sum()
    assert dict(rows(demo, query)) == approx(expected)


def test_an_error_is_the_sum_of_its_parts(demo):
    query = """select count(births_error), max(abs(
        base_error + births_error + deaths_error + migration_error + other_error - error))
        from projection_errors"""
    count, gap = one(demo, query)
    assert count > 50 and gap < 1e-6


def test_a_what_if_with_no_change_is_the_projection(demo):
    query = """select max(abs(varied.population - stored.population)), count(*)
        from what_if('01002') as varied join projected_totals as stored using (year)
        where projection = 'municipal' and scenario = 'medium' and territory_id = '01002'"""
    assert one(demo, query) == approx((0, 21), abs=1e-6)


def test_a_what_if_changes_what_it_says_from_when_it_says(demo):
    def course(change=""):
        query = f"select year, [population, births, deaths] from what_if('01002'{change})"
        return dict(rows(demo, query))

    same = course()
    assert course(", fertility_factor := 2")[2025][1] == approx(2 * same[2025][1])
    assert course(", mortality_factor := 0.5")[2025][2] == approx(same[2025][2] / 2, rel=0.05)
    estate = course(", extra_migrants := 500, from_year := 2030, to_year := 2030")
    assert estate[2030][0] == approx(same[2030][0])
    assert estate[2031][0] - same[2031][0] == approx(500, abs=15)
    with pytest.raises(duckdb.Error, match="cannot be negative"):
        course(", fertility_factor := -1")


def test_the_project_function_ages_a_closed_population(demo):
    people, nothing = [1.0] * 101, [0.0] * 101
    query = "select unnest(project($1, $1, $2, $2, $2, $2, $2, 3)[-1])"
    years, men, *_ = one(demo, query, people, nothing)
    assert (years, men) == (3, [0, 0, 0, *[1] * 97, 4])
