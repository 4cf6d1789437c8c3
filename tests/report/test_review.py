"""The review's page, and what the report says of an edition."""

import pytest
from pytest import approx

import popduck
from reports import carried, figures, traces
from review.towns import POPULATION, TERRITORIES, projection, tables
from studies import one, rows, write_study


@pytest.fixture(scope="module")
def database(build_once):
    """A second edition, in which one town has too many births. It was counted every five years."""

    def write(folder):
        own = tables()
        own[POPULATION] = [row for row in own[POPULATION] if row[1] % 5 == 0]
        own[TERRITORIES] = [(code, f"<b>{name}</b>", *rest) for code, name, *rest in own[TERRITORIES]]
        popduck.freeze(popduck.build(write_study(folder, projection(), own)), "first", folder)
        level = {
            "assumed_levels:territory_id,scenario,year,measure,value": [
                ("e", "medium", 2025, "total_fertility", 3)
            ]
        }
        return write_study(folder, projection(), level)

    return build_once("second_edition", write)


def test_the_worst_place_is_first_with_its_past_and_future_on_one_axis(database, visit, tmp_path):
    page = visit(popduck.write_review(database, tmp_path / "review.html"))
    with popduck.connect(database) as study:
        messages = [text for (text,) in rows(study, "select message from review_findings")]
        births = dict(
            rows(
                study,
                "select year, births from indicators"
                " where territory_id = 'e' and series != 'first' and births > 0",
            )
        )
    first = page.locator("article").first
    assert first.locator("h2").inner_text().startswith("<b>E</b>") and messages[0] in first.inner_text()
    assert figures(page, "#lead")[0] == len(messages)
    line = traces(page, "years-0")[0]
    assert dict(zip(line["x"], line["y"], strict=True)) == approx(births, abs=0.06)
    assert len(traces(page, "ages-0")) == 6


def test_the_ages_add_up_to_the_years(database, tmp_path):
    for place in carried(popduck.write_review(database, tmp_path / "review.html", language="gl"))["places"]:
        assert [period["years"] for period in place["ages"].values()] == [[2020, 2024], [2025, 2029]]
        for period in place["ages"].values():
            first = place["years"]["year"].index(period["years"][0])
            for flow in ("births", "deaths", "net_migration"):
                assert sum(period[flow]) == approx(sum(place["years"][flow][first : first + 5]) / 5, abs=1)


def test_a_place_with_no_finding_is_shown_when_asked_for(database, visit, tmp_path):
    page = visit(popduck.write_review(database, tmp_path / "review.html", territories=["a"]), width=360)
    assert page.locator("article").count() == 1 and "No place departs" in page.inner_text("#lead")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_report_says_why_the_figures_moved(database, visit, tmp_path):
    page = visit(popduck.write_report(database, tmp_path / "report.html"), "e")
    with popduck.connect(database) as study:
        before, after = one(
            study, "select before, after from revisions where (territory_id, year) = ('e', 2045)"
        )
    gave, year, change, *parts = figures(page, "#revised")
    assert (gave, year, change) == approx((before, 2045, after - before), abs=1.5)
    assert sum(parts) == change and "comes from fertility" in page.inner_text("#revised")
    page.select_option("#projection", "first")
    assert "the edition “first”, as it was kept" in page.inner_text("#assumptions")
