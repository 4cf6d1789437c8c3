"""Back-tests on real data, with and without the true figures of the areas above."""

import tomllib

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from benchmarks import accuracy, offices
from benchmarks.backtests import merge_back
from popduck.building.backtesting import backtest
from popduck.inputs.shipped import DEMO_STUDY
from shared_data import shared
from studies import copy_study, one, rows

FROM_2012 = "".join(
    f'[projections.{method}]\nmethod = "{method}"\nlevel = "municipality"\nbase_year = 2012\nhorizon = 2022\n'
    f'control = "observed"\nscenarios = ["low", "medium", "high"]\n'
    for method in ("auto", "components")
)
UNCONTROLLED = "".join(
    f'[projections.free_{method}]\nmethod = "{method}"\nlevel = "municipality"\n'
    'base_year = 2012\nhorizon = 2022\nscenarios = ["medium", "high"]\n'
    for method in ("auto", "components")
)


def malaga_with_its_old_boundaries(folder, forget=False, controlled=True):
    """With `forget`, nothing is left after 2012 but the province's population, if that is the control."""
    copy_study(
        shared("studies/malaga"),
        folder,
        FROM_2012 * controlled + UNCONTROLLED * (not forget or not controlled),
    )
    merge_back(folder / "data")
    if not forget:
        return folder
    year = pl.col("year").cast(int)
    for file in (folder / "data").iterdir():
        table = pl.read_csv(file, infer_schema=False)
        if file.stem == "population" and controlled:
            place = pl.when(year <= 2012).then("territory_id").otherwise(pl.lit("29"))
            table = table.group_by(place, "year", "sex", "age").agg(pl.col("population").cast(int).sum())
        elif "year" in table:
            table = table.filter(year <= (2012 if "population" in table else 2011))
        table.write_csv(file)
    return folder


@pytest.fixture(scope="module")
def from_2012(built):
    return built("from_2012", malaga_with_its_old_boundaries)


@pytest.fixture(scope="module")
def spain(built):
    return built("spain_backtest", shared("studies/spain/backtest.toml"))


@pytest.mark.slow
@pytest.mark.parametrize(("projection", "bar"), [("from2008", 6.9), ("from2013", 3.8)])
def test_spain(spain, projection, bar):
    query = """
        select count(*), median(abs(percent_error)), avg(is_within_80::int) from projection_errors
        where projection = ? and level = 'municipality' and year = 2018 and territory_id in (
            select territory_id from popduck_input.population group by all having count(distinct year) = 21
        )"""
    places, error, covered = one(spain, query, projection)
    assert places == 8094 and error <= bar and 0.75 <= covered <= 0.85


@pytest.mark.parametrize("method", ["auto", "components"])
def test_malaga(from_2012, method):
    query = """select territories, median_absolute_error, median_age_structure_error
        from projection_error_summary
        where projection = ? and scenario = 'medium' and level = 'municipality'
            and years_ahead = 10 and size_class = 'all'"""
    places, totals, ages = one(from_2012, query, method)
    assert places == 100 and totals <= 5.8 and ages <= 11.6


@pytest.mark.parametrize("controlled", [True, False])
@pytest.mark.parametrize("table", ["projected_population", "projection_intervals", "auto_choices"])
def test_nothing_after_the_base_year_is_used_but_a_control(from_2012, built, table, controlled):
    blind = built(
        f"from_2012_blind_{controlled}",
        lambda folder: malaga_with_its_old_boundaries(folder, True, controlled),
    )
    query = f"from {table} where (projection like 'free%') != {controlled} order by all"
    frames = [study.sql(query).pl() for study in (from_2012, blind)]
    assert frames[0].height
    assert_frame_equal(*frames, rel_tol=1e-9)


def test_the_scenario_closest_to_the_observed_children_is_chosen(from_2012):
    query = """
        select list(is_chosen order by abs(projected_children - observed_children))[1] from school_scenarios
        where projection = 'components' and level = 'municipality' group by territory_id"""
    assert rows(from_2012, query) == [(True,)] * 100


@pytest.mark.slow
def test_the_league_table_ranks_every_method():
    league = backtest(DEMO_STUDY, years=4, origins=[2021])
    assert league.height == 11 and league["against_auto"].is_sorted()
    assert league.filter(method="auto")["against_auto"].item() == pytest.approx(1)
    assert league["method"][-1] == "constant_share"


@pytest.mark.slow
def test_the_ten_back_tests_with_no_control(tmp_path):
    shared("studies/sweden")
    found = pl.concat(accuracy.scores(name, tmp_path, with_trajectories=False) for name in accuracy.TEN)
    methods = {row["method"]: row for row in accuracy.overall(found).to_dicts()}
    for method, bar in (("components", 0.95), ("auto", 0.90)):
        figures = methods[method]
        assert figures["over_half_trend"] <= bar and figures["old"] <= 2.5
        assert 73 <= figures["in_80"] <= 88 and figures["in_95"] >= 90 and figures["school_in_80"] >= 73


@pytest.mark.slow
def test_the_back_tests_beside_the_offices(tmp_path):
    shared("studies/japan")
    found = pl.concat(offices.scores(name, tmp_path) for name in offices.OFFICES)
    for method, over_office in offices.overall(found)["method", "over_office"].rows():
        assert over_office <= 0.95 and 73 <= found.filter(method=method)["in_80"].mean() <= 88
    assert found.filter(study="Countries")["over_office"].max() <= 1.05


def test_natural_growth_is_not_damped_as_if_it_were_migration(built):
    checks = tomllib.loads(shared("faults/studies/checks.toml").read_text("utf-8"))
    assert one(
        built("growth", shared("faults/studies/auto-growth-stops")), checks["auto-growth-stops"]["sql"]
    )


def test_with_no_rates_malaga_has_about_its_registered_deaths(built, malaga):
    def without_rates(folder):
        settings = '[projections.p]\nlevel = "province"\nbase_year = 2022\nhorizon = 2032'
        copy_study(shared("studies/malaga"), folder, settings)
        for table in ("mortality", "fertility"):
            (folder / f"data/{table}.csv").unlink()
        return folder

    thin = built("malaga_without_rates", without_rates)
    registered = "select avg(deaths) from observed_components where territory_id = '29' and year >= 2019"
    deaths = "select sum(deaths) from projected_components where territory_id = '29' and year = 2022"
    assert one(thin, deaths) == pytest.approx(one(malaga, registered), rel=0.08)
    gain = """select arg_max(life_expectancy_male, year) - arg_min(life_expectancy_male, year) from indicators
        where series = 'p' and territory_id = '29' and life_expectancy_male is not null"""
    assert 0.8 < one(thin, gain) < 3
