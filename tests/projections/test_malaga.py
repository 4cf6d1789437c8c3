"""The usual case on real data: local stocks, and births and deaths only for the province."""

import shutil

import numpy as np
import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from shared_data import shared
from studies import copy_study, one, rows

MEDIUM = "projection = 'municipal' and scenario = 'medium'"


def test_the_base_is_the_register_of_2022(malaga):
    query = """select count(distinct territory_id), sum(population) from projected_population
        where scenario = 'low' and level = 'municipality' and year = 2022"""
    assert one(malaga, query) == approx((103, 1_717_504), abs=1e-6)


def test_every_cell_is_there_and_none_is_negative(malaga):
    query = (
        "select count(population), min(population) >= 0 from "
        "projected_population where level = 'municipality'"
    )
    assert one(malaga, query) == (103 * 202 * 26 * 3, True)


def test_the_lone_fall_of_2013_is_pointed_out(malaga):
    query = "select year, message from data_quality where kind = 'sudden_change' and territory_id = '29'"
    ((year, message),) = rows(malaga, query)
    assert year == 2013 and f"{1_621_968 - 1_652_999:,}" in message and "census_breaks" in message


def test_municipalities_sum_to_the_provinces_own_projection(malaga):
    query = """
        select max(abs(gap)) from (
            select sum(if(projection = 'province', -population, population)) as gap from projected_population
            where projection = 'province' or level = 'municipality' group by scenario, year, sex, age
        )"""
    assert one(malaga, query) < 1e-6


def test_the_accounts_close(malaga):
    query = """
        select max(abs(population_start + births - deaths + net_migration + adjustment - population_end))
        from projected_components"""
    assert one(malaga, query) < 1e-6


def test_partial_parents_get_no_population(malaga):
    for table in ("projected_totals", "projected_population", "observed_population"):
        assert one(malaga, f"select count(*) from {table} where territory_id in ('ES', 'CA01')") == 0


def test_births_and_deaths_go_on_from_the_last_registered_year(malaga):
    query = "select births, deaths from indicators where territory_id = '29' and scenario in ? and year = ?"
    registered = one(malaga, query, ["observed"], 2021)
    for projected in rows(malaga, query, ["low", "medium", "high"], 2022):
        assert projected == approx(registered, rel=0.05)


def test_scenarios_are_in_order_and_no_village_doubles_or_halves(malaga):
    query = """
        select list(population / base order by scenario = 'high', scenario = 'medium')
        from (select *, arg_min(population, year) over (partition by territory_id) as base
            from projected_totals)
        where projection = 'municipal' and year = 2047 group by territory_id"""
    low, medium, high = np.transpose([growth for (growth,) in rows(malaga, query)])
    assert (low > 0.5).all() and (low < medium).all() and (medium < high).all() and (high < 2).all()


def test_pyramids_have_no_sawtooth(malaga):
    query = f"""select list(population order by age) from projected_population
        where {MEDIUM} and age between 1 and 80 group by territory_id, year, sex"""
    cells = np.array([ages for (ages,) in rows(malaga, query)])
    steps = np.diff(cells)
    turns = ((steps[:, 1:] * steps[:, :-1] < 0) & (np.abs(np.diff(steps)) > 0.01 * cells[:, 1:-1])).sum(
        axis=1
    )
    assert turns.max() <= 16  # what 16 five-year groups can hold; a sawtooth turns at every age
    assert np.median(np.abs(np.diff(steps)).sum(axis=1) / cells.sum(axis=1)) < 0.02


def test_a_split_is_not_migration(malaga):
    """Montecorto and Serrato left Ronda, and Villanueva de la Concepción left Antequera."""
    query = "select territory_id, year, boundary_change from observed_components where boundary_change < 0"
    lost = {(place, year): -change for place, year, change in rows(malaga, query)}
    first = "select sum(population) from observed_population where territory_id = '29902' and year = 2011"
    assert {place for place, _ in lost} == {"29015", "29084"}
    assert lost["29015", 2010] == approx(one(malaga, first), rel=0.05)


def test_a_study_built_from_the_px_equals_the_one_from_tidy_csv(malaga, built):
    def study(folder):
        copy_study(shared("studies/malaga"), folder)
        (folder / "data/population.csv").unlink()
        shutil.copyfile(shared("exports/ine_padron_continuo_33570_malaga.px"), folder / "data/population.px")
        return folder

    query = "from projected_population where year in (2022, 2047) order by all"
    assert_frame_equal(built("malaga_px", study).sql(query).pl(), malaga.sql(query).pl(), abs_tol=1e-6)


@pytest.mark.parametrize("place", ["29084", "29"])
def test_life_tables_agree_with_the_indicators(malaga, place):
    keys = "series = 'municipal' and scenario = 'medium' and year = 2030 and territory_id = ?"
    stated = one(malaga, f"select life_expectancy_female from indicators where {keys}", place)
    for table in ("life_tables", "abridged_life_tables"):
        query = f"select ex from {table} where {keys} and sex = 'female' and age = 0"
        assert one(malaga, query, place) == approx(stated, abs=0.02)
