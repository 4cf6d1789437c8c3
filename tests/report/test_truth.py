"""The report and the workbook say what was applied, and leave out no caveat."""

import openpyxl
import pytest

import popduck
from awkward_study import population
from reports import figures
from studies import one, rows, write_study

STUDY = """
[projections.counties]
level = "county"
base_year = 2020
horizon = 2030
scenarios = ["medium", "low"]
fertility = "recent"

[projections.towns]
level = "town"
base_year = 2020
horizon = 2030
mortality = "trend"
control = "counties"
scenarios = ["medium", "low"]
fertility = "recent"
"""


@pytest.fixture(scope="module")
def unrated(build_once):
    """A study with no rates, whose notes are filed under the country, a county, a town and the control."""
    towns = [(code, f"Town {code}", "town", "NS"[code > "1"]) for code in ("007", "008", "009", "101", "102")]
    tree = [
        ("C", "Costa", "country", ""),
        ("N", "North", "county", "C"),
        ("S", "South", "county", "C"),
        *towns,
    ]
    tables = {
        "territories:territory_id,name,level,parent_id": tree,
        "zones:zone_id,name,kind,territory_id": [("Z", "Bay", "basin", town) for town in ("008", "101")],
        "population:territory_id,year,sex,age,population": [*population(), ("N", 2013, "", "", 99)],
    }
    return build_once("unrated", lambda folder: write_study(folder, STUDY, tables))


def kinds(page):
    return set(page.locator("#quality li").evaluate_all("all => all.map(one => one.dataset.kind)"))


def test_inferred_rates_that_stay_flat_are_said_to(visit, unrated, tmp_path):
    page = visit(popduck.write_report(unrated, tmp_path / "r.html"), "007")
    query = """select distinct round(life_expectancy_female, 1) from indicators
        where series = 'towns' and scenario = 'medium' and territory_id = '007' and year < 2030"""
    said = page.inner_text("[data-component=mortality]")
    applied = [years for (years,) in rows(popduck.connect(unrated), query)]
    assert "inferred from its population" in said and "trend" not in said and "come from" not in said
    assert {*figures(page, "[data-component=mortality]")} - {2020, 2029} <= set(applied)
    assert "It stays at" in page.inner_text("[data-component=fertility]")
    assert "Costa: Birth or death rates were missing" in page.inner_text("#caution")
    page.select_option("#scenario", "low")
    assert "It goes from" in (said := page.inner_text("[data-component=fertility]")) and "“Low”" in said


def test_observed_rates_are_credited_and_changes_of_subgroup_are_no_migration(visit, report):
    page = visit(report, "01002")
    assert "come from: Mallard Coast, up to 2024" in page.inner_text("[data-component=mortality]")
    assert "registered in recent years" in page.inner_text("[data-component=migration]")
    assert "each territory" in visit(report, "AN").inner_text("[data-component=mortality]")


@pytest.mark.parametrize(
    ("filters", "place", "has_county"),
    [
        ({"territories": ["007"]}, "007", True),
        ({"territories": ["101"]}, "101", False),
        ({"levels": ["basin"]}, "Z", True),
        ({"levels": ["country"]}, "C", True),
    ],
)
def test_caveats_reach_a_place_from_above_and_below(visit, unrated, tmp_path, filters, place, has_county):
    filters = filters | {"projections": ["towns"]}
    page = visit(popduck.write_report(unrated, tmp_path / "r.html", **filters), place)
    assert "implied_rates" in kinds(page) and ("parent_disagrees" in kinds(page)) == has_county
    assert page.locator("[data-owner=own] [data-kind=implied_rates]").count() == (place == "C")
    assert ("small_population" in kinds(page)) == (place == "C")
    book = openpyxl.load_workbook(*popduck.export(unrated, tmp_path / "x.xlsx", tables="totals", **filters))
    written, database = {text for _, text in book["Notes"].values}, popduck.connect(unrated)
    for kind, reaches in {
        "kind = 'implied_rates' and input_table = 'mortality' and projection = 'towns'": True,
        "kind = 'graduated_base' and projection = 'counties'": True,
        "kind = 'parent_disagrees'": has_county,
    }.items():
        message = one(database, f"select message from data_quality where {kind}")
        assert (message in written, message in page.text_content("#quality")) == (reaches, reaches)
