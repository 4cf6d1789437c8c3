"""What the report says of plans, change and rank is true."""

import openpyxl
import pytest

import popduck
from awkward_study import population
from reports import figures, go, traces
from studies import one, rows, write_study

STUDY = """
[projections.towns]
level = "town"
base_year = 2020
horizon = 2030
scenarios = ["medium", "low", "estate", "tower", "works", "boom", "impossible"]
housing_led = true

[projections.unsteered]
level = "town"
base_year = 2020
horizon = 2022

[projections.earlier]
level = "town"
base_year = 2017
horizon = 2020

[projections.official]
preset = "ieex"
level = "town"
base_year = 2017
horizon = 2020
fertility = "recent"
mortality = "constant"
migration = "residual"

[what_ifs.boom]
place = "007"
fertility_factor = 1.5
from_year = 2023
to_year = 2025

[names]
estate = { en = "The estate", es = "La <b>urbanización</b>" }
towns = "Municipios"
"6-11" = "Escuela"
"""


@pytest.fixture(scope="module")
def planned(build_once):
    towns = [(code, f"Town {code}", "town", "C") for code in ("007", "008", "009", "101", "102")]
    tables = {
        "territories:territory_id,name,level,parent_id": [("C", "Costa", "county", ""), *towns],
        "population:territory_id,year,sex,age,population": list(population()),
        "developments:territory_id,scenario,year,name,dwellings,persons_per_dwelling": [
            ("007", "estate", 2022, "Long Acre", 60, 2),
            ("007", "estate", 2023, "Long Acre", 40, 2),
            ("007", "tower", 2025, "The Tower", 30, 2),
            ("007", "works", 2025, "Huts", 10, 2),
        ],
        "extra_migration:territory_id,scenario,year,migrants": [
            ("007", "works", 2024, 500),
            ("009", "impossible", 2024, -(10**6)),
        ],
        "special_population:territory_id,year,kind,sex,age,population": [
            ("008", 2020, "prison", "male", "20-39", 50)
        ],
        "dwellings:territory_id,year,dwellings": [("101", 2020, 4000), ("101", 2030, 4400)],
    }
    return build_once("planned", lambda folder: write_study(folder, STUDY, tables))


@pytest.fixture(scope="module")
def plans(planned, tmp_path_factory):
    return popduck.write_report(planned, tmp_path_factory.mktemp("plans") / "r.html")


def test_what_was_assumed_has_every_plan_and_the_peak(visit, plans, planned):
    page = visit(plans)
    for address, component, sentence in [
        ("007?scenario=estate", "migration", "Long Acre, in Town 007: 100 homes, 2022–2023."),
        ("C?scenario=works", "migration", "Extra net migration in Town 007: 500 people in all, 2024."),
        ("007?scenario=boom", "fertility", "Birth rates in Town 007 are multiplied by 1.50, 2023–2025."),
        ("008", "migration", "Up to 50 people in Town 008"),
        ("101", "migration", "steered toward the people that its homes would hold: 4,400 homes in 2030."),
        ("009?scenario=impossible", "migration", "not always possible: for 2024, 1,000,000 was asked"),
    ]:
        go(page, address)
        assert sentence in page.inner_text(f"[data-component={component}]")
        go(page, "102?scenario=low")
        assert sentence not in page.inner_text("#assumptions")
    go(page, "007?scenario=works")
    query = """select net_migration from indicators
        where (series, scenario, territory_id, year) = ('towns', 'works', '007', 2024)"""
    said = page.inner_text("#assumptions")
    assert (
        f"reaches {one(popduck.connect(planned), query):,.0f}, in 2024" in said and "scenario “works”" in said
    )


def test_only_scenarios_that_differ_in_homes_alone_are_compared(visit, plans, planned, tmp_path):
    page = visit(plans, "007")
    compared = page.locator("#housing > div").evaluate_all("all => all.map(one => one.dataset.scenario)")
    assert compared == ["estate", "tower"]
    assert "The Tower, in Town 007: 30 homes, 2025." in page.inner_text("#housing [data-scenario=tower]")
    page = visit(popduck.write_report(planned, tmp_path / "r.html", scenarios=["low", "estate"]), "007")
    assert not page.is_visible("#housing")


def test_another_scenarios_caveat_is_not_shown(visit, plans, planned, tmp_path):
    page = visit(plans, "009?scenario=impossible")
    assert "could not be met" in page.inner_text("[data-owner=own]")
    go(page, "009")
    assert "could not be met" not in page.inner_text("main")
    for scenario, is_told in (("impossible", True), ("medium", False)):
        (file,) = popduck.export(planned, tmp_path / "x.xlsx", tables="totals", scenarios=scenario)
        assert ("could not be met" in str(list(openpyxl.load_workbook(file)["Notes"].values))) == is_told


def test_another_preset_is_another_method(visit, plans):
    earlier, official = visit(plans, "007?projection=unsteered").locator("#own-past li").all_inner_texts()
    assert "the same method" in earlier and "a different method" in official


def test_the_studys_names_are_used_in_each_language(visit, plans, planned, tmp_path):
    page = visit(plans, "007?scenario=estate")
    assert "“The estate”" in page.inner_text("#lead") and "Escuela" in page.inner_text("#needs")
    page.select_option("#language", "es")
    assert "«La <b>urbanización</b>» de «Municipios»" in page.inner_text("#assumptions")
    assert "Secundaria obligatoria" in page.inner_text("#needs") and "inglés" not in page.inner_text("main")
    options = {"territories": "007", "projections": "towns", "scenarios": "estate", "language": "es"}
    book = openpyxl.load_workbook(*popduck.export(planned, tmp_path / "x.xlsx", **options))
    _, *bands = book["Edades escolares y mayores"].values
    assert {row[:2] for row in bands} == {("Municipios", "La <b>urbanización</b>")}
    assert {"Escuela (6-11)", "Secundaria obligatoria (12-15)", "65+"} < {row[6] for row in bands}


def test_a_part_of_a_province_is_not_ranked(visit, demo_database, tmp_path):
    page = visit(popduck.write_report(demo_database, tmp_path / "r.html", territories=["01002", "01003"]))
    assert page.locator("#ranking small").all_inner_texts() == ["", ""]
    assert "has 2 of its 7" in page.inner_text("#ranking-note")


def test_a_boundary_change_is_no_decline(visit, report, demo):
    query = (
        "select population from indicators where series = 'observed' and territory_id = '01002' and year in"
    )
    (before,), (after,) = rows(demo, f"{query} (2012, 2017) order by year")
    moved = one(demo, "select sum(boundary_change) from observed_components where territory_id = '01002'")
    page, change = visit(report, "01002?year=2017"), after - before - moved
    assert moved < -3000
    assert figures(page, "#ranking .current td") == [before, after, change, round(100 * change / before, 1)]
    assert f"{change / before:+.1%}‡" in page.inner_text("#map-reading")
    assert "Change" not in page.inner_text("#needs thead") and "boundary" in page.inner_text("#needs-note")


def test_who_ages_most_is_ranked_and_mapped_on_one_scale(visit, report, demo):
    page = visit(report, "AN?ranking-indicator=mean_age&sort=change&map-indicator=mean_age&map-change=yes")
    query = """select territory_id, round(max(round(mean_age, 1)) filter (year = 2045)
            - max(round(mean_age, 1)) filter (year = 2025), 1) as change
        from indicators where series_key = 'municipal/medium' and level = 'municipality' group by all"""
    changes = dict(rows(demo, query))
    assert figures(page, "#ranking td:last-child") == sorted(changes.values(), reverse=True)
    for code, change in changes.items():
        assert f"{change:+.1f} years" in page.get_attribute(f"#map [data-id='{code}']", "aria-label")
    scale = figures(page, "#map-legend i")
    page.select_option("#scenario", "low")
    assert figures(page, "#map-legend i") == scale


def test_the_population_charts_tooltip_has_the_range(visit, report):
    page = visit(report, "01002")
    lower, upper = figures(page, "#lead")[5:7]
    traces(page, "population")
    page.evaluate("Plotly.Fx.hover('population', {xval: 2045})")
    assert f"80% range: {lower:,.0f} – {upper:,.0f}" in page.text_content("#population .hoverlayer")
