import re

import pytest
from playwright.sync_api import expect

import popduck
from reports import figures, traces
from studies import one, rows

SERIES = "series = 'municipal' and scenario = ? and territory_id = ? and year = ?"


def card(page, indicator):
    return page.locator(f".card[data-indicator={indicator}] strong").inner_text()


def test_a_reader_finds_a_town_and_moves_the_year(visit, report, demo):
    page = visit(report)
    page.fill("#search", "eider sánds")
    page.keyboard.press("Enter")
    expect(page.locator("#name")).to_have_text("Eider Sands")
    page.select_option("#scenario", "high")
    page.fill("#year", "2035")

    keys = "high", "01002", 2035
    people = one(demo, f"select population from rounded_totals where {SERIES}", *keys)
    old, births = one(demo, f"select share_65_plus, births from indicators where {SERIES}", *keys)
    assert (card(page, "population"), card(page, "share_65_plus")) == (f"{people:,}", f"{old:.1f}%")
    parent = one(demo, f"select births from indicators where {SERIES}", "high", "01", 2035)
    sheet = page.locator("#sheet tr[data-indicator=births] td").all_inner_texts()
    assert sheet[1::2] == [f"{births:,.0f}", f"{parent:,.0f}"]
    limits = one(
        demo,
        f"select lower_80, upper_80 from projection_intervals where {SERIES.replace('series', 'projection')}",
        *keys,
    )
    assert "between {:,.0f} and {:,.0f}".format(*limits) in page.inner_text("#lead")
    pupils = rows(
        demo, f"select population from school_age_population where {SERIES} order by age_from", *keys
    )
    shown = [figures(page, f"#needs [data-need=school-{band}] td")[1] for band in range(len(pupils))]
    assert shown == pytest.approx([n for (n,) in pupils], abs=0.55)
    bars = {
        trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in traces(page, "components")
    }
    assert bars["Births"][2035] == pytest.approx(births, abs=0.001)


def test_a_past_year_shows_what_was_observed(visit, report, demo):
    page = visit(report, "01002")
    page.fill("#year", "2020")
    assert "Its boundary changed in 2016." in page.inner_text("#range-note")
    query = "select sum(population) from observed_population where territory_id = '01002' and year = 2020"
    assert f"had {one(demo, query + ' and is_default_source'):,.0f} inhabitants" in page.inner_text("#lead")


@pytest.mark.parametrize(
    ("label", "year", "series"),
    [
        ("Observed", "2015", "observed"),
        ("Low", "2045", "municipal/low"),
        ("Medium", "2030", "municipal/medium"),
    ],
)
def test_pyramids_overlay_years_scenarios_and_observations(visit, report, demo, label, year, series):
    page = visit(report, "01002")
    page.select_option("#overlay", label=label)
    page.select_option("#overlay-year", year)
    men, women, _, outline = traces(page, "pyramid")
    query = (
        "select sum(men), sum(women) from pyramid('01002', ?, "
        "?) group by least(age_from, 85) order by min(age_from)"
    )
    own, other = rows(demo, query, 2045, "municipal/medium"), rows(demo, query, int(year), series)
    assert men["x"] == pytest.approx([-pair[0] for pair in own], abs=0.051)
    assert women["x"] == pytest.approx([pair[1] for pair in own], abs=0.051)
    assert outline["x"][1:-1:2] == pytest.approx([pair[1] for pair in other], abs=0.051)
    page.check("#percent")
    assert sum(abs(x) for trace in traces(page, "pyramid")[:2] for x in trace["x"]) == pytest.approx(100)


def test_the_ranking_sorts_and_drills_down(visit, report, demo):
    page = visit(report)
    page.select_option("#ranking-indicator", "share_65_plus")
    query = """select territory_id from indicators where series = 'municipal' and scenario = 'medium'
        and level = 'municipality' and year = 2045 order by share_65_plus desc"""
    oldest = [code for (code,) in rows(demo, query)]

    def ranked():
        return page.locator("#ranking tbody tr").evaluate_all("rows => rows.map(row => row.dataset.id)")

    assert ranked() == oldest
    page.click("[data-sort=value]")
    assert ranked() == oldest[::-1]
    page.locator("#ranking tbody a").first.click()
    expect(page.locator("#level")).to_contain_text(oldest[-1])
    page.locator("#trail a").last.click()
    expect(page.locator("#level")).to_contain_text("province")


def test_back_tests_are_told_for_the_level_that_was_projected(visit, report, demo):
    query = """select median_absolute_error from projection_error_summary
        where projection = 'backtest' and level = 'municipality' and size_class = 'all' and years_ahead = 6"""
    assert f"Half were off by less than {one(demo, query):.1f}%" in visit(report).inner_text("#accuracy")


def test_every_language_has_its_number_format_and_fits_a_phone(visit, report, demo):
    page = visit(report, "01", width=360)
    people = f"{one(demo, f'select population from rounded_totals where {SERIES}', 'medium', '01', 2045):,}"
    for language, heading in {
        "es": "Edades escolares",
        "ca": "Edats escolars",
        "gl": "Idades escolares",
    }.items():
        page.select_option("#language", language)
        assert card(page, "population") == people.replace(",", ".")
        assert re.fullmatch(r"\d\d,\d\s?%", card(page, "share_65_plus"))
        assert heading in page.inner_text("main")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_names_stay_text_and_every_series_can_be_shown(visit, awkward_database, awkward, tmp_path):
    page = visit(popduck.write_report(awkward_database, tmp_path / "report.html"))
    assert page.inner_text(".study strong") == one(awkward, "select name from study")
    for code, name in rows(awkward, "select territory_id, name from territories order by territory_id"):
        page.evaluate("code => location.hash = code", code)
        expect(page.locator("#name")).to_have_text(name)
        for projection in page.locator("#projection option").all_text_contents():
            page.select_option("#projection", projection, force=True)
            assert not re.search(r"NaN|undefined|null|\{\w+\}", page.inner_text("main"))
    assert page.locator("main b, header i").count() == 0


def test_malaga_is_under_6_mb_with_its_map(visit, malaga_database, tmp_path):
    file = popduck.write_report(malaga_database, tmp_path / "report.html", language="es")
    assert file.stat().st_size < 6e6
    page = visit(file)
    assert "1.717.504 habitantes en 2022" in page.inner_text("#lead")
    assert page.locator("#map path").count() == 103
    assert "Instituto Geográfico Nacional" in page.inner_text("#map-note")
    page.locator("#trail a").first.click()
    expect(page.locator("#lead")).to_contain_text("no tiene cifras para el conjunto de España")
