"""The worked examples of Idescat (2015): option 2 in tables 4 to 10, and option 1 in table 3."""

import csv
from itertools import product

import pytest
from pytest import approx

from shared_data import ROOT
from studies import copy_study, one, rows, write_study

EXAMPLE = ROOT / "examples" / "idescat-shares"
OTHER_OPTIONS = "".join(
    f"""
[projections.{name}]
method = "shares"
level = "municipality"
base_year = 2013
horizon = 2026
control = "idescat2013"
source = "estimates"
share_trend = "{trend}"
"""
    for name, trend in (("own_ratios", "ratio"), ("constant", "constant"))
)


@pytest.fixture(scope="module")
def shares(built):
    settings = (EXAMPLE / "study.toml").read_text("utf-8") + OTHER_OPTIONS
    return built("shares", lambda folder: copy_study(EXAMPLE, folder, settings))


def test_the_120_printed_figures(shares):
    query = (
        "select projection, scenario, territory_id, year::varchar, round(population) from projected_totals"
    )
    own = {row[:4]: row[4] for row in rows(shares, query)}
    with (EXAMPLE / "expected.csv").open() as file:
        printed = {tuple(row[:4]): int(row[4]) for row in list(csv.reader(file))[1:]}
    assert len(printed) == 120
    assert {key: own[key] for key in printed} == printed


def test_the_mean_ratios_of_table_4(shares):
    query = (
        "select round(mean_ratio, 3), ratios from share_assumptions where "
        "projection = 'own_ratios' order by territory_id"
    )
    assert rows(shares, query) == [(0.991, 8), (0.998, 8), (0.994, 8), (1.013, 8)]


def test_esplugues_share_falls_to_5_13_percent_or_stays_at_its_mean(shares):
    query = """
        select 100 * population / (
            select sum(population) from published_population as parent
            where parent.territory_id = territories.parent_id and parent.year = 2026
                and parent.scenario = 'medium'
        )
        from projected_totals join territories using (territory_id)
        where projection = ? and territory_id = '08077' and year = 2026"""
    assert one(shares, query, "own_ratios") == approx(5.13, abs=0.005)
    assert 5.75 < one(shares, query, "constant") < 6.16


def test_the_range_spans_sources_and_scenarios(shares):
    where = "where territory_id = '08205' and year = 2026"
    expected = one(shares, f"select count(*), min(population), max(population) from projected_totals {where}")
    assert one(shares, f"select variants, lowest, highest from share_ranges {where}") == approx(expected)


LLORET = """
[projections.county]
level = "county"
base_year = 2013
horizon = 2014
step = "probability"
open_age = 95

[projections.town]
preset = "idescat"
level = "town"
base_year = 2013
horizon = 2014
parent = "county"
"""
YEARS, SEXES = (2010, 2011, 2012), ("male", "female")
AGES = [*range(95), "95+"]


def lloret(folder):
    """The guide's totals and oldest ages. It prints few ages, so the rest are fictional and flat."""
    oldest = {("male", 94): 3, ("male", "95+"): 10, ("female", 94): 12, ("female", "95+"): 29}
    people = [
        (place, year, sex, age, size * oldest.get((sex, age), 200))
        for (place, size), year, sex, age in product((("L", 1), ("S", 4)), (*YEARS, 2013), SEXES, AGES)
    ]

    def registered(town, county):
        return [*zip("LLL", YEARS, town, strict=True), *zip("SSS", YEARS, county, strict=True)]

    def projected(*totals):
        return [
            ("S", "medium", 2013, sex, age, n / 60)
            for sex, n in zip(SEXES, totals, strict=True)
            for age in range(60)
        ]

    dying = {("male", "95+"): 0.2771, ("female", "95+"): 0.2478}
    tables = {
        "territories:territory_id,name,level,parent_id,partial": [
            ("S", "Selva", "county", "", "true"),
            ("L", "Lloret de Mar", "town", "S", ""),
        ],
        "population:territory_id,year,sex,age,population": people,
        "births:territory_id,year,births": zip("LLL", YEARS, (378, 406, 335), strict=True),
        "fertility:territory_id,year,age,rate": [
            ("S", year, age, expected / 200 / 35)
            for year, expected in zip(YEARS, (482.9, 487.6, 459.3), strict=True)
            for age in range(15, 50)
        ],
        "immigration:territory_id,year,migrants": registered((3221, 3153, 2463), (10935, 10949, 9526)),
        "emigration:territory_id,year,migrants": registered((2953, 2738, 2640), (10300, 10238, 10213)),
        "assumed_immigration:territory_id,scenario,year,sex,cohort_age,migrants": projected(4146, 3734),
        "assumed_emigration:territory_id,scenario,year,sex,cohort_age,migrants": projected(5211, 4470),
        "assumed_mortality:territory_id,scenario,year,sex,cohort_age,probability": [
            ("S", "medium", 2013, sex, age, dying.get((sex, age), 0.003)) for sex, age in product(SEXES, AGES)
        ],
    }
    return write_study(folder, LLORET, tables)


def test_lloret_de_mar_step_by_step(built):
    study = built("lloret", lloret)
    expected = rows(study, "select expected_births from idescat_expected_births order by year")
    assert [births for (births,) in expected] == approx([482.9, 487.6, 459.3])
    differentials = one(study, "select raw_differential, differential from idescat_fertility_differentials")
    assert differentials == approx((0.783, 0.8), abs=5e-4)
    query = "select round(share, 3) from parent_migration_shares where projection = 'town' order by flow desc"
    assert rows(study, query) == [(0.281,), (0.271,)]
    town = "where projection = 'town' and territory_id = 'L'"
    query = f"select round(immigrants), round(emigrants) from projected_components {town} order by sex desc"
    assert rows(study, query) == [(1166, 1412), (1051, 1211)]
    query = (
        f"select round(population, 1) from projected_population {town} and "
        "year = 2014 and age = 95 order by sex desc"
    )
    assert rows(study, query) == [(9.4,), (30.8,)]
    query = f"select sum(births) filter (sex = 'male') / sum(births) from projected_components {town}"
    assert one(study, query) == approx(178.9 / 349.3, abs=1e-4)


def test_a_published_parents_migrants_are_shared_out(built):
    def study(folder):
        town = 'preset = "idescat"\nlevel = "town"\nbase_year = 2013\nhorizon = 2014\nparent = "office"'
        tables = {
            "published_population:projection,scenario,territory_id,year,population": [
                ("office", "medium", "S", 2014, 160_000)
            ],
            "published_components:projection,scenario,territory_id,year,immigrants,emigrants": [
                ("office", "medium", "S", 2013, 3000, 2000)
            ],
            "mortality:territory_id,year,age,rate": [("S", 2012, age, 0.01) for age in AGES],
        }
        for file in lloret(folder).glob("data/assumed_*"):
            file.unlink()
        return write_study(folder, f"[projections.town]\n{town}", tables)

    flows = one(
        built("lloret_published", study), "select sum(immigrants), sum(emigrants) from projected_components"
    )
    assert flows == approx((3000 * 8837 / 31410, 2000 * 8331 / 30751))
