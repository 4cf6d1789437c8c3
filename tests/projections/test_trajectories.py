"""The demo's municipalities have trajectories, with subgroups and internal moves, under a control."""

import duckdb
import pytest

import popduck
from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, one, rows

MEASURES = "population, aged_0_14, aged_15_64, aged_65_plus, aged_85_plus, births, deaths, net_migration"


def test_a_parent_is_the_sum_of_its_children_within_each_trajectory(demo):
    sums = ", ".join(f"abs(sum(part.{name}) - any_value(whole.{name}))" for name in MEASURES.split(", "))
    query = f"""select count(distinct ancestor_id), max(gap) from (
        select ancestor_id, greatest({sums}) as gap
        from projected_trajectories as part join territory_ancestors using (territory_id)
        join projected_trajectories as whole using (projection, scenario, trajectory, year)
        where part.level = 'municipality' and whole.territory_id = ancestor_id
        group by projection, scenario, trajectory, year, ancestor_id)"""
    places, gap = one(demo, query)
    assert places == 16 and gap < 1e-6


def test_the_ages_add_up_and_the_accounts_close(demo):
    query = """select max(abs(population - aged_0_14 - aged_15_64 - aged_65_plus)), max(abs(gap)) from (
        select *, lead(population) over (partition by scenario, trajectory, territory_id order by year)
            - population - births + deaths - net_migration as gap
        from projected_trajectories)"""
    assert max(one(demo, query)) < 1e-4


def test_the_median_stays_on_the_scenario(demo):
    query = """select max(abs(p50 / population - 1)), count(distinct scenario) from projection_quantiles
        join projected_totals using (projection, scenario, territory_id, year) where measure = 'population'"""
    worst, scenarios = one(demo, query)
    assert worst < 0.02 and scenarios >= 3


def test_quantiles_are_those_of_the_trajectories(demo):
    keys = "projection, scenario, territory_id, year, measure"
    query = f"""select count(*), count(distinct measure), max(abs(p90 - own)) from projection_quantiles
        full join (select {keys}, quantile_cont(value, 0.9) as own from trajectory_values group by all)
        using ({keys})"""
    count, measures, gap = one(demo, query)
    assert count == one(demo, "select count(*) from projection_quantiles") and measures == 19 and gap < 1e-9


def test_there_is_one_set_of_ranges_and_it_says_where_it_is_from(demo):
    for table, measure in [
        ("projection_intervals", "population"),
        ("(from projection_age_intervals where ages = '6-11')", "aged_6_11"),
        ("(from projection_age_intervals where ages = '65+')", "aged_65_plus"),
    ]:
        query = f"""select distinct errors_of,
                (lower_95, lower_80, upper_80, upper_95) = (p025, p10, p90, p975)
            from {table} join projection_quantiles using (projection, scenario, territory_id, year)
            where measure = ?"""
        assert rows(demo, query, measure) == [("trajectories", True)]


def test_the_chance_of_passing_a_threshold_is_the_share_of_trajectories_that_ever_do(demo):
    where = "scenario = 'medium' and territory_id = '01002' and measure = 'aged_6_11'"
    median = one(demo, f"select p50 from projection_quantiles where {where} and year = 2035")
    peaks = f"select max(value) as peak from trajectory_values where {where} and year between 2026 and 2035"
    expected = one(demo, f"select avg((peak > ?)::int) from ({peaks} group by trajectory)", median)
    assert one(demo, "select chance_of('01002', 'aged_6_11', ?, 2035)", median) == expected >= 0.5
    assert one(demo, "select chance_of('01002', 'births', 0, 2030, 'municipal/low', below := true)") == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("'Eider Sands', 'births', 1, 2030", "Did you mean '0"),
        ("'01002', 'pupils', 1, 2030", "No measure is called pupils. There are: .*aged_6_11"),
        ("'01002', 'births', 1, 2050", "from 2026 to 2045"),
        ("'01', 'births', 1, 2030, 'province'", "province has no trajectories"),
    ],
)
def test_a_chance_that_cannot_be_given_is_refused(demo, call, message):
    with pytest.raises(duckdb.Error, match=message):
        rows(demo, f"select chance_of({call})")


def test_a_request_that_cannot_fit_is_refused_at_once_with_its_size(tmp_path):
    """Twelve municipalities, 25 years, and the scenarios medium and new_homes."""
    settings = (
        '[projections.p]\nlevel = "municipality"\nbase_year = 2025\nhorizon = 2049\ntrajectories = 2000000000'
    )
    with pytest.raises(
        popduck.PopduckError, match=r"p\.trajectories.*1,200,000,000,000 rows and about [\d,.]+ GB"
    ):
        popduck.build(copy_study(DEMO_STUDY, tmp_path, settings))
    assert not list(tmp_path.glob("*.duckdb"))
