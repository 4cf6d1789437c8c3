"""The regional presets on registered flows whose age bands differ from table to table."""

import polars as pl
import pytest
from pytest import approx

import popduck
from shared_data import shared
from studies import copy_study, one, rows


@pytest.fixture(scope="module")
def bavaria(bavaria_database):
    return popduck.connect(bavaria_database)


def read(table):
    file = next(shared("studies/bavaria/data").glob(f"{table}.*"))
    return popduck.read(file, table)


def test_blank_cells_and_census_breaks_are_noted(bavaria):
    assert (
        one(bavaria, "select count(*) from data_quality where kind = 'blank_cell' and place is not null") > 0
    )
    breaks = "select distinct year from data_quality where kind = 'census_break' order by year"
    assert rows(bavaria, breaks) == [(2011,), (2022,)]


def test_a_break_is_adjustment_and_not_migration(bavaria):
    query = (
        "select net_migration, adjustment from observed_components where territory_id = '09' and year = 2011"
    )
    migration, adjustment = one(bavaria, query)
    assert migration > 0 and adjustment < -100_000


@pytest.mark.parametrize("preset", ["idescat", "ieex"])
def test_the_first_projected_year_is_close_to_what_followed(bavaria, preset):
    query = """select territories, median_absolute_error from projection_error_summary
        where projection = ? and level = 'district' and years_ahead = 1 and size_class = 'all'"""
    districts, error = one(bavaria, query, preset)
    assert districts == 96 and error < 0.5


def test_ieex_takes_ten_year_means(bavaria):
    munich = (pl.col("territory_id") == "09162") & pl.col("year").is_between(2008, 2017)
    births = read("births").filter(munich)["births"].sum()
    query = (
        "select sum(women) from age_band(15, 49) where series = 'observed' and "
        "territory_id = '09162' and year between 2008 and 2017"
    )
    rate = one(bavaria, "select general_fertility_rate from ieex_mean_rates where territory_id = '09162'")
    assert rate == approx(births / one(bavaria, query), rel=0.01)
    by_class = "select count(distinct immigration_rate) from ieex_mean_rates group by size_class"
    assert max(count for (count,) in rows(bavaria, by_class)) <= 7  # one for each region


def test_differentials_keep_to_their_limits(bavaria):
    lowest, highest, places = one(
        bavaria, "select min(differential), max(differential), count(*) from idescat_fertility_differentials"
    )
    assert 0.8 <= lowest < 0.95 and 1.05 < highest <= 1.2 and places == 96


def test_auto_meets_an_observed_control_across_a_census_break(built):
    settings = '[projections.p]\nmethod = "auto"\nlevel = "district"\nbase_year = 2009\nhorizon = 2013\n'
    study = built(
        "bavaria_across_2011",
        lambda folder: copy_study(shared("studies/bavaria"), folder, settings + 'control = "observed"'),
    )
    query = """select max(abs(error)) from projection_errors where level = 'region'"""
    assert one(study, query) < 0.01
    assert one(study, "select max(abs(adjustment)) from projected_components") == 0
