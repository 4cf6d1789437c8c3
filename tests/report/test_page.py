import re

import pytest
from playwright.sync_api import expect

import popduck
from reports import figures, go, traces
from studies import one, rows

SERIES = "series = 'municipal' and scenario = ? and territory_id = ? and year = ?"


def card(page, indicator):
    return page.locator(f".card[data-indicator={indicator}] strong").inner_text()


def test_a_reader_finds_a_town_and_moves_the_year(visit, report, demo, published):
    page = visit(report)
    page.fill("#search", "eider sánds")
    page.keyboard.press("Enter")
    expect(page.locator("#name")).to_have_text("Eider Sands")
    page.select_option("#scenario", "high")
    page.fill("#year", "2035")

    keys = "high", "01002", 2035
    people = one(demo, f"select population from rounded_totals where {SERIES}", *keys)
    old = one(demo, f"select share_65_plus from indicators where {SERIES}", *keys)
    assert (card(page, "population"), card(page, "share_65_plus")) == (f"{people:,}", f"{old:.1f}%")
    births, parent = (
        published["components"]
        .filter(series="municipal", scenario="high", territory_id=code, year=2035)["births"]
        .item()
        for code in ("01002", "01")
    )
    sheet = page.locator("#sheet tr[data-indicator=births] td").all_inner_texts()
    assert sheet[1::2] == [f"{births:,}", f"{parent:,}"]
    limits = one(
        demo,
        f"select lower_80, upper_80 from projection_intervals where {SERIES.replace('series', 'projection')}",
        *keys,
    )
    assert "between {:,.0f} and {:,.0f}".format(*limits) in page.inner_text("#lead")
    bars = {
        trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in traces(page, "components")
    }
    assert bars["Births"][2035] == births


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
    # In whole persons that add up. test_one_set.py holds them to the workbook's exactly.
    assert men["x"] == pytest.approx([-pair[0] for pair in own], abs=2)
    assert women["x"] == pytest.approx([pair[1] for pair in own], abs=2)
    assert outline["x"][1:-1:2] == pytest.approx([pair[1] for pair in other], abs=2)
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
    page.click("[data-sort=after]")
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


@pytest.fixture(scope="module")
def malaga_report(malaga_database, tmp_path_factory):
    return popduck.write_report(malaga_database, tmp_path_factory.mktemp("malaga") / "r.html", language="es")


def test_malaga_is_under_3_mb_with_its_map(visit, malaga_report):
    assert malaga_report.stat().st_size < 3e6
    page = visit(malaga_report)
    assert "1.717.504 habitantes en 2022" in page.inner_text("#lead")
    assert page.locator("#map path").count() == 103
    assert "Instituto Geográfico Nacional" in page.inner_text("#map-note")
    page.locator("#trail a").first.click()
    expect(page.locator("#lead")).to_contain_text("no tiene cifras para el conjunto de España")
    page.click("#inside a")
    expect(page.locator("#name")).to_have_text("Málaga")


def test_a_villages_modelled_figures_are_marked_and_its_ties_not_ranked(visit, malaga_report):
    page = visit(malaga_report, "29085?language=en&ranking-indicator=life_expectancy_female")
    births = page.locator("#sheet [data-indicator=births] td").all_inner_texts()
    assert [text.endswith("*") for text in births] == [True, False, True, False]
    years = page.locator("#sheet [data-indicator=life_expectancy_female] td").all_inner_texts()
    assert ["†" in text for text in years] == [True, True, False, False]
    assert "† Rests on the rates of a wider area: Málaga." in page.inner_text("#sheet-note")
    assert set(page.locator("#ranking small").all_inner_texts()) == {""}
    assert "all equal" in page.inner_text("#ranking-note")
    go(page, "29023?language=en&year=2010")
    assert "+105.4%" in page.inner_text("#map-reading") and "+105.4%" in page.inner_text("#ranking .current")
    assert figures(page, "#needs thead") == [2003, 2010]
    assert page.locator("#ranking small").all_inner_texts()[10:] == ["=11. ", "=11. "]


def test_on_a_phone_the_first_tap_zooms_the_map_and_no_table_is_cut(visit, malaga_report):
    page = visit(malaga_report, "29", width=360, has_touch=True, is_mobile=True)
    village = page.locator("#map [data-id='29085']")
    assert village.bounding_box()["width"] < 24
    village.tap()
    assert page.inner_text("#name") == "Málaga" and village.bounding_box()["width"] > 40
    village.tap()
    expect(page.locator("#name")).to_have_text("Salares")
    cells = """all => all.filter(one =>
        one.getBoundingClientRect().right > one.closest("section").getBoundingClientRect().right)"""
    assert page.locator("td").evaluate_all(cells) == []
