"""By keyboard, on paper, and split into pages."""

import io

import pypdf
import pytest
from playwright.sync_api import expect

import popduck
from popduck.outputs.report import splitting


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
        assert max(heights) - min(heights) > sheet.mediabox.height / 3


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
    page.locator("#trail a").first.click()
    expect(page.locator("#map a")).to_have_count(2)
