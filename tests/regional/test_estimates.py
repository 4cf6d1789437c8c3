"""Reference estimates of a fictional region, against the people who were simulated in it."""

from datetime import date

import polars as pl
import pytest
from pytest import approx

from regional.fictional_region import EVENTS, TOWNS, truth


def january(year):
    return date(year, 1, 1)


def cells(region, estimate, day, territories=TOWNS):
    query = "from estimated_population where estimate = ? and reference_date = ? and territory_id = any(?)"
    return region.sql(query, params=[estimate, day, territories]).pl()


def by(rows, *keys):
    summed = rows.group_by(keys).agg(pl.sum("population")).filter(pl.col("population") > 1e-9)
    return {row[:-1]: row[-1] for row in summed.rows()}


def total(region, estimate, day, territory="P"):
    return cells(region, estimate, day, [territory])["population"].sum()


def components(region, estimate, period="year", **where):
    return region.table("estimated_components").pl().filter(estimate=estimate, period=period, **where)


def test_exact_flows_give_every_cell_of_every_january(region):
    for year in range(2010, 2016):
        keys = ("territory_id", "sex", "age")
        assert by(cells(region, "plain", january(year)), *keys) == approx(by(truth(january(year)), *keys))
    assert components(region, "plain")["adjustment"].abs().max() < 1e-6


def test_july_is_january_plus_the_half_years_flows(region):
    for year in range(2010, 2016):
        july = date(year, 7, 1)
        keys = ("territory_id", "sex")
        assert by(cells(region, "plain", july), *keys) == approx(by(truth(july), *keys))
    first_half = EVENTS.filter(pl.col("month") // 6 == 2012 * 2, flow="deaths", territory_id="a1")
    reported = components(region, "plain", "first_half", territory_id="a1", year=2012)
    assert reported["deaths"].sum() == approx(first_half.height)


def test_july_ages_are_half_a_year_on(region):
    def mean_age(rows):
        return (rows["age"] * rows["population"]).sum() / rows["population"].sum()

    july = date(2012, 7, 1)
    assert mean_age(cells(region, "plain", july)) == approx(mean_age(truth(july)), abs=0.02)


def test_july_takes_half_the_years_flows_where_halves_are_not_given(region):
    year, half = (
        components(region, "villages", period, territory_id="v1", year=2011)
        for period in ("year", "first_half")
    )
    for flow in ("births", "deaths", "net_migration"):
        assert half[flow].sum() == approx(year[flow].sum() / 2, rel=0.01)
    assert half["adjustment"].abs().max() < 1e-6


def test_july_can_be_the_mean_of_two_januaries_or_left_out(region):
    mean = (total(region, "mean", january(2010)) + total(region, "mean", january(2011))) / 2
    assert total(region, "mean", date(2010, 7, 1)) == approx(mean)
    assert total(region, "plain", date(2010, 7, 1)) != approx(mean)
    assert cells(region, "closed", date(2010, 7, 1)).is_empty()


def test_only_the_latest_july_is_provisional_unless_the_study_says_more(region):
    query = (
        "select min(reference_date), max(reference_date) from estimated_population "
        "where is_provisional and estimate = ?"
    )
    assert region.sql(query, params=["plain"]).fetchall() == [(date(2015, 7, 1), date(2015, 7, 1))]
    assert region.sql(query, params=["ige"]).fetchall() == [(january(2014), date(2015, 7, 1))]
    assert region.sql(query, params=["mean"]).fetchall() == [(None, None)]


def test_iges_formula_differs_from_the_balance_by_an_adjustment_that_cancels_in_the_province(region):
    plain, ige = (components(region, name).sort("territory_id", "year", "sex") for name in ("plain", "ige"))
    assert 0.01 < ige.filter(level="town")["adjustment"].abs().max() < 3
    assert ige.filter(territory_id="P")["adjustment"].abs().max() < 0.5
    assert ige["deaths"].to_list() == approx(plain["deaths"].to_list())


def test_a_hamlet_with_no_women_of_fertile_age_and_no_rows_has_no_births(region):
    hamlet = components(region, "plain", territory_id="b2")
    assert hamlet["births"].sum() == hamlet["immigrants"].sum() == 0
    assert total(region, "plain", january(2015), "b2") == approx(
        truth(january(2015), ["b2"])["population"].sum()
    )


def test_migration_can_be_left_out(region):
    assert components(region, "closed")["net_migration"].abs().max() == 0


def test_a_november_census_is_rolled_to_january(region):
    rolled = components(region, "dated", "from_census", territory_id="P")
    assert set(rolled["start_date"]) == {date(2009, 11, 1)}
    assert rolled["population_start"].sum() == approx(truth(date(2009, 11, 1))["population"].sum())
    for year, excess in ((2009, 1), (2013, 1.04)):
        half = EVENTS.filter(pl.col("month") // 6 == year * 2 + 1, pl.col("territory_id").is_in(TOWNS))
        growth = half["flow"].replace_strict({"births": 1, "immigration": 1, "moves": 0}, default=-1).sum()
        counted = excess * truth(date(year, 11, 1))["population"].sum()
        assert total(region, "dated", january(year + 1)) == approx(counted + growth / 3)


def test_a_new_census_restarts_the_series_and_its_error_is_not_migration(region):
    keys = ("territory_id", "sex", "age")
    census = {key: 1.08 * value for key, value in by(truth(january(2014)), *keys).items()}
    plain = components(region, "plain", territory_id="P").sort("year", "sex")
    for name in ("revised", "restarted"):
        assert by(cells(region, name, january(2014)), *keys) == approx(census)
        own = components(region, name, territory_id="P").sort("year", "sex")
        assert own["net_migration"].to_list() == approx(plain["net_migration"].to_list())
        assert own["census_adjustment"].sum() == approx(0.08 * total(region, "plain", january(2014)))
        assert own["adjustment"].to_list() == approx(own["census_adjustment"].to_list(), abs=1e-6)


@pytest.mark.parametrize(
    ("day", "share"), [(january(2010), 0), (january(2012), 0.5), (date(2013, 7, 1), 0.875)]
)
def test_the_years_between_censuses_take_the_error_gradually(region, day, share):
    error = 0.08 * total(region, "plain", january(2014))
    assert total(region, "revised", day) - total(region, "plain", day) == approx(
        share * error, abs=0.03 * error
    )
    assert total(region, "restarted", day) == approx(total(region, "plain", day))


def test_each_date_says_what_it_rests_on(region):
    rows = region.sql(
        "select distinct reference_date, basis from estimated_population where estimate = 'revised'"
    )
    assert rows.pl().sort("reference_date")["basis"].to_list() == [
        "census",
        *["intercensal"] * 7,
        "census",
        *["postcensal"] * 3,
    ]


def test_the_control_is_met_by_sex_and_age_in_january_and_july(region):
    for day in [*map(january, range(2010, 2016)), date(2011, 7, 1)]:
        office = {key: 1.01 * value for key, value in by(truth(day), "sex", "age").items()}
        assert by(cells(region, "controlled", day), "sex", "age") == approx(office)
    net = [
        components(region, name, territory_id="P")["net_migration"].sum() for name in ("controlled", "plain")
    ]
    assert net[0] == approx(net[1])


def test_another_estimate_or_a_published_total_can_be_the_control(region):
    own, control = (cells(region, name, january(2012), ["A", "B"]) for name in ("comarcas", "controlled"))
    assert by(own, "territory_id", "sex", "age") == approx(by(control, "territory_id", "sex", "age"))
    assert total(region, "to_published", january(2013), "V") == approx(5000)
    assert total(region, "to_published", january(2012), "V") == approx(
        total(region, "villages", january(2012), "V")
    )


def test_a_level_takes_the_flows_beneath_it_without_their_moves_within_it(region):
    moves = EVENTS.filter(pl.col("month") // 12 == 2010)
    arrivals = moves.filter(pl.col("territory_id").is_in(["a1", "a2"]), flow="immigration").height
    arrivals += moves.filter(
        ~pl.col("territory_id").is_in(["a1", "a2"]), pl.col("to").is_in(["a1", "a2"])
    ).height
    assert components(region, "comarcas", territory_id="A", year=2010)["immigrants"].sum() == approx(arrivals)
    assert cells(region, "comarcas", january(2012), ["P"]).is_empty()


def test_villages_meet_their_countys_births_and_share_its_deaths(region):
    events = EVENTS.filter(pl.col("month") // 12 == 2011, pl.col("territory_id").is_in(["v1", "v2"]))
    villages = components(region, "villages", level="village", year=2011)
    births = events.filter(flow="births", territory_id="v2").height
    assert villages.filter(territory_id="v2", sex="male")["births"].item() == approx(0.6 * 1.1 * births)
    assert villages["deaths"].sum() == approx(events.filter(flow="deaths").height)
    assert villages.filter(territory_id="v2")["deaths"].sum() / villages["deaths"].sum() == approx(
        0.25, abs=0.06
    )
    notes = region.sql("select kind, input_table from data_quality where place = 'estimates.villages'")
    assert {("estimate_flow_scaled", "births"), ("estimate_flow_absent", "deaths")} <= set(notes.fetchall())


def test_people_follow_mergers_and_splits(region):
    wards = ["w1", "w2", "w3", "w4"]
    for year in (2011, 2012, 2014):
        keys = ("territory_id", "sex", "age")
        assert by(cells(region, "wards", january(year), wards), *keys) == approx(
            by(truth(january(year), wards), *keys)
        )
    assert cells(region, "wards", january(2012), ["w2"]).is_empty()
    changes = components(region, "wards", year=2011).group_by("territory_id").agg(pl.sum("boundary_change"))
    change = dict(changes.rows())
    assert change["w1"] == approx(-change["w2"]) and change["w4"] == approx(-change["w3"])
    assert min(change["w1"], change["w4"]) > 100


def test_zones_are_summed(region):
    parts = cells(region, "ige", january(2013), ["a2", "b1", "b2"])["population"].sum()
    assert total(region, "ige", january(2013), "Z") == approx(parts)


def test_an_estimate_is_a_source_but_never_the_default_unasked(region):
    stocks = region.sql("from popduck_work.stocks where source = 'ige' and territory_id = 'P'").pl()
    assert set(stocks["year"]) == set(range(2010, 2016)) and not stocks["is_default"].any()
    assert stocks.filter(year=2013)["population"].sum() == approx(total(region, "ige", january(2013)))
