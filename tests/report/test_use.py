"""By keyboard, on paper, and split into pages."""

import io
import re
from unicodedata import normalize

import pypdf
import pytest
from playwright.sync_api import expect

import popduck
from popduck.outputs.report import splitting
from reports import go


def focused(page):
    return page.evaluate("document.activeElement.id || document.activeElement.dataset.id")


def tab_to(page, wanted):
    """The stops on the way, of which `wanted` is the last."""
    stops = []
    while wanted not in stops:
        page.keyboard.press("Tab")
        stops.append(focused(page))
        assert len(stops) < 40, stops
    return stops


@pytest.mark.parametrize("width", [1280, 360])
def test_the_keyboard_works_the_year_and_the_map(visit, report, width):
    page = visit(report, "01001", width=width)
    tab_to(page, "year")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#map-title")).to_have_text("Population change, 2025–2044")
    assert tab_to(page, "ranking-indicator")[-3:] == ["map-indicator", "01001", "ranking-indicator"]
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#map-reading")).to_contain_text("New Eider")
    ring, shape = page.locator("#map-focus path").last, page.locator("#map [data-id='01007'] path")
    assert ring.is_visible() and ring.get_attribute("d") == shape.get_attribute("d")
    expect(page.get_by_role("slider", name="Year", exact=True)).to_have_value("2044")
    page.keyboard.press("Enter")
    expect(page.locator("#name")).to_have_text("New Eider")
    assert focused(page) == "heading"
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(
    ("place", "language", "width"), [("01002", "en", 1280), ("AN", "es", 1280), ("02005", "ca", 360)]
)
def test_no_printed_page_is_nearly_empty(visit, report, place, language, width):
    page = visit(report, place, width=width)
    page.select_option("#language", language)
    sheets = pypdf.PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    assert 3 <= len(sheets) <= 7
    for sheet in sheets:
        heights = []

        def note(text, matrix, own, *_, heights=heights):
            heights += [own[5] * matrix[3] + matrix[5]] * bool(text.strip())

        sheet.extract_text(visitor_text=note)
        body = [height for height in heights if 45 < height < sheet.mediabox.height - 45]
        assert max(body) - min(body) > sheet.mediabox.height / 3


def test_a_large_report_has_a_page_for_each_province(visit, report, demo_database, tmp_path, monkeypatch):
    monkeypatch.setattr(splitting, "MOST_ROWS", 1300)
    front = popduck.write_report(demo_database, tmp_path / "all #1.html")
    assert sorted(file.name for file in (tmp_path / "all #1_pages").iterdir()) == ["01.html", "02.html"]
    page, whole = visit(front), visit(report, "02004")
    assert page.inner_text("#name") == "Anatia"
    for each in (page, whole):
        each.select_option("#language", "gl")
        each.select_option("#scenario", "high")
        each.fill("#year", "2030")
    page.click("#map [data-id='01']")
    expect(page.locator("#map a")).to_have_count(7)
    page.fill("#search", "garganey")
    page.keyboard.press("Enter")
    expect(page.locator("#name")).to_have_text("Garganey")
    for part in ("#lead", "#sheet", "#ranking", "#assumptions", "#accuracy", "#quality"):
        assert page.inner_text(part) == whole.inner_text(part)
    page.select_option("#scenario", "low")
    page.locator("#trail a").first.click()
    expect(page.locator("#map a")).to_have_count(2)
    page.select_option("#scenario", "medium")
    page.go_back()
    expect(page.locator("#lead")).to_contain_text(re.compile("Garganey.*2030.*«Baixo»"))
    assert (page.input_value("#scenario"), page.input_value("#year")) == ("low", "2030")
    page.goto(f"{front.as_uri()}#02004?year=2031")
    expect(page.locator("#lead")).to_contain_text(re.compile("Garganey.*2031"))


def test_the_address_holds_every_choice_and_back_returns_to_the_spot(visit, report):
    page = visit(report, "01002")
    for control, value in {
        "language": "es",
        "scenario": "high",
        "overlay": "municipal/low",
        "overlay-year": "2030",
        "map-indicator": "mean_age",
        "ranking-indicator": "births",
        "comparison-indicator": "deaths",
    }.items():
        page.select_option(f"#{control}", value)
    page.fill("#year", "2035")
    for control in ("#percent", "#map-change", "[data-sort=change]"):
        page.click(control)
    shown, colleague = page.inner_text("#lead"), visit(report, page.url.split("#")[1])
    assert "2035" in shown and "Alto" in shown
    held = "all => all.map(one => one.type === 'checkbox' ? one.checked : one.value)"
    assert colleague.locator("select, input").evaluate_all(held) == page.locator(
        "select, input"
    ).evaluate_all(held)
    assert colleague.inner_text("#ranking") == page.inner_text("#ranking")

    (link := page.locator("#ranking [data-id='01003'] a")).scroll_into_view_if_needed()
    spot = page.evaluate("scrollY")
    link.click()
    expect(page.locator("#level")).to_contain_text("01003")
    assert page.evaluate("scrollY") == 0 < spot and page.input_value("#scenario") == "high"
    page.select_option("#scenario", "low")
    page.go_back()
    expect(page.locator("#lead")).to_have_text(shown, use_inner_text=True)
    assert page.evaluate("scrollY") == spot
    page.reload()
    expect(page.locator("#lead")).to_have_text(shown, use_inner_text=True)
    assert page.evaluate("scrollY") == spot


def test_an_unknown_code_is_named_and_a_zone_leads_up(visit, report):
    page = visit(report, "99%3Cb%3E")
    assert "no territory with the code “99<b>”" in page.inner_text("#unknown")
    go(page, "Z1")
    expect(page.locator("#unknown")).to_be_hidden()
    assert page.locator("#trail a").first.inner_text() == "Anatia"


def test_legends_are_whole_on_paper(visit, report):
    page = visit(report, "01?language=es")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    outside = """all => all.filter(one => {
        const own = one.getBoundingClientRect(), chart = one.closest(".chart").getBoundingClientRect();
        return own.top < chart.top || own.bottom > chart.bottom || own.right > chart.right;
    }).map(one => one.textContent)"""
    names = page.locator(".legendtext")
    assert names.count() > 25 and names.evaluate_all(outside) == []
    assert not any(
        page.locator(".legend .scrollbar").evaluate_all("all => all.map(one => one.height.baseVal.value)")
    )


def test_a_pdf_has_a_running_title_page_numbers_and_charts(browser, demo_database, tmp_path):
    file = popduck.write_report(demo_database, tmp_path / "town.pdf", territories="01002")
    texts = [
        " ".join(normalize("NFKC", sheet.extract_text()).split()) for sheet in pypdf.PdfReader(file).pages
    ]
    for number, text in enumerate(texts, 1):
        assert "Eider Sands · Anatia (fictional) · Medium" in text and f"{number} / {len(texts)}" in text
    assert "Women 2045" in texts[0] and "95% range" in texts[0]
