"""Where, why, how sure, what to build, how projections differ, and whose it is."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

import popduck
from reports import figures, traces
from studies import one, rows

MEDIUM = "projection = 'municipal' and scenario = 'medium'"


def test_the_map_colours_any_indicator_by_year_and_opens_a_place(visit, report, demo):
    page = visit(report, "AN")
    page.select_option("#map-indicator", "share_65_plus")
    page.fill("#year", "2035")
    query = """select territory_id, name, share_65_plus
        from indicators join territories using (territory_id, level)
        where series = 'municipal' and scenario = 'medium' and level = 'municipality' and year = 2035"""
    cuts = figures(page, "#map-legend i")
    colours = page.locator("#map-legend span").evaluate_all("all => all.map(one => one.style.borderColor)")
    assert len(cuts) > 2 and page.locator("#map a").count() == 12
    for code, name, share in rows(demo, query):
        shape = page.locator(f"#map [data-id='{code}']")
        expect(shape).to_have_attribute("aria-label", f"{name}: {share:.1f} %")
        expect(shape.locator("path")).to_have_css(
            "fill", colours[sum(round(share, 1) >= cut for cut in cuts)]
        )
    page.fill("#year", "2045")
    assert figures(page, "#map-legend i") == cuts
    assert "Fictional boundaries" in page.inner_text("#map-note")
    north, south = (page.locator(f"#map [data-id='{code}']").bounding_box() for code in ("02005", "01002"))
    assert north["y"] < south["y"] and north["x"] > south["x"]
    page.click("#map [data-id='02004']")
    expect(page.locator("#name")).to_have_text("Garganey")


def test_provinces_are_mapped_from_the_shapes_of_their_towns(visit, report):
    page = visit(report, "AN")
    page.select_option("#ranking-level", "province")
    assert page.locator("#map a").evaluate_all("all => all.map(one => one.dataset.id)") == ["01", "02"]


def test_without_boundaries_there_is_no_map_and_no_gap(visit, awkward_database, tmp_path):
    page = visit(popduck.write_report(awkward_database, tmp_path / "r.html"))
    expect(page.locator("#map")).to_be_hidden()
    assert page.locator("#ranking").bounding_box()["width"] == page.locator("#sheet").bounding_box()["width"]


@pytest.mark.parametrize(
    ("place", "scenario", "driver"),
    [("01002", "medium", "Migration drives the growth"), ("02004", "low", "drive the decline")],
)
def test_the_reasons_add_up_to_the_change(visit, report, demo, place, scenario, driver):
    page = visit(report, place)
    page.select_option("#scenario", scenario)
    query = """select sum(births - deaths), sum(net_migration) from projected_components
        where projection = 'municipal' and territory_id = ? and scenario = ?"""
    said = page.inner_text("#why")
    natural, moved = figures(page, "#why")
    natural, moved = (
        -natural if "more deaths" in said else natural,
        -moved if "more departures" in said else moved,
    )
    before, _, after, *_ = figures(page, "#lead")
    assert driver in said and natural + moved == after - before
    assert (natural, moved) == pytest.approx(one(demo, query, place, scenario), abs=2)


@pytest.mark.parametrize("place", ["01002", "01", "AN", "Z1"])
def test_towns_parents_and_zones_have_fans(visit, report, demo, place):
    fans = {trace["name"]: trace["y"] for trace in traces(visit(report, place), "population")}
    query = f"""select lower_95, upper_95 from projection_intervals
        where {MEDIUM} and territory_id = ? order by year"""
    lower, upper = zip(*rows(demo, query, place), strict=True)
    assert fans["95% range"] == pytest.approx([*lower, *upper[::-1]], abs=0.5)


def test_a_place_is_told_how_projections_did_in_its_own_past(visit, report, demo):
    query = """select base_year, projected, year, observed, percent_error from projection_errors
        where projection = 'backtest' and territory_id = '01003' and year = 2025"""
    base, projected, year, observed, error = one(demo, query)
    page = visit(report, "01003")
    assert figures(page, "#own-past li")[:5] == [base, round(projected), year, observed, round(error, 1)]
    assert "a different method" in page.inner_text("#own-past")
    # The back-test was given its provinces' true figures, so they were not tested. The publisher's were.
    said = visit(report, "01").inner_text("#own-past")
    assert "outlook_2020" in said and "backtest" not in said


def test_needs_have_ranges_households_and_derived_figures(visit, report, demo):
    page, where = visit(report, "01002"), f"{MEDIUM} and territory_id = '01002' and year = 2045"
    for ages in ("6-11", "65+"):
        query = (
            f"select population, lower_80, upper_80 from projection_age_intervals where {where} and ages = ?"
        )
        before, after, change, *limits = figures(page, f"#needs [data-need='ages:{ages}'] td")
        assert [after, *limits] == pytest.approx(one(demo, query, ages), abs=1)
        assert change == after - before
    labour = "measure = 'labour_force'"
    for need, query in {
        "derived:labour_force": f"sum(value) from derived_projections where {where} and {labour}",
        "homes:households": f"households from projected_dwellings where {where}",
        "homes:dwellings_needed": f"dwellings_needed from projected_dwellings where {where}",
    }.items():
        assert figures(page, f"#needs [data-need='{need}'] td")[1] == round(one(demo, f"select {query}"))


def test_schools_have_their_places(visit, report, demo):
    page, where = visit(report, "01002"), f"{MEDIUM} and territory_id = '01002' and year = 2045"
    query = f"""select pupils, lower_80, upper_80, capacity, 100 * chance_over_capacity from school_places
        where {where} and school_id = '01002-1'"""
    _, pupils, _, *others = figures(page, "#schools [data-school='01002-1'] td")
    assert [pupils, *others] == pytest.approx(one(demo, query), abs=0.51)
    page = visit(report, "AN")
    page.click("#schools-more")
    assert page.locator("#schools tbody tr").count() == one(
        demo, "select count(*) from popduck_input.schools"
    )


def test_a_housing_scenario_is_set_against_the_baseline(visit, report, demo):
    page = visit(report, "01002")
    query = """select population from rounded_totals where series = 'municipal' and territory_id = '01002'
        and year = 2045 and scenario = ?"""
    without, built = (one(demo, query, scenario) for scenario in ("medium", "new_homes"))
    assert figures(page, "#housing [data-need=population] td") == [without, built, built - without]
    assert figures(page, "#housing [data-need='homes:new_dwellings'] td") == [0, 2000, 2000]
    assert "The Saltings, in Eider Sands: 2,000 homes, 2026–2030." in page.inner_text("#housing")
    neighbour = visit(report, "01003")
    expect(neighbour.locator("#housing")).to_be_hidden()
    neighbour.select_option("#scenario", "new_homes")
    expect(neighbour.locator("#housing")).to_be_visible()


def test_indicators_are_compared_across_scenarios_editions_and_publishers(visit, report, demo):
    page = visit(report, "01")
    page.select_option("#comparison-indicator", "ageing_index_0_15")
    lines = {trace["name"]: trace["y"] for trace in traces(page, "comparison")}
    query = """select ageing_index_0_15 from indicators
        where territory_id = '01' and series || '/' || scenario = ? and population is not null
        order by year"""
    for name, key in {
        "Observed": "observed/observed",
        "High": "municipal/high",
        "backtest: Medium": "backtest/medium",
        "outlook_2020: Medium": "outlook_2020/medium",
    }.items():
        expected = [value for (value,) in rows(demo, query, key)]
        assert lines[name] == [round(value, 1) for value in expected]
        assert figures(page, f"#comparison-table [data-series='{key}'] td")[3] == round(expected[-1], 1)


def test_it_names_its_author_date_and_sources(visit, demo_database, tmp_path):
    (logo := tmp_path / "logo.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"/>'
    )
    days = [date.today()]
    file = popduck.write_report(
        demo_database, tmp_path / "r.html", territories=["01003"], author="<b>Ana</b>", logo=logo
    )
    page = visit(file)
    assert page.inner_text("#byline") in [
        f"<b>Ana</b> · {day.day} {day:%B %Y}" for day in (*days, date.today())
    ]
    expect(page.locator("#logo")).to_have_js_property("naturalWidth", 40)
    assert re.search(r"Births: data/births.csv", page.inner_text("#sources"))
