"""Fictional places that take a real country's rates from the UN, or lack some of their own."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from popduck import PopduckError, build
from popduck.database.countries import Country
from popduck.demography.mortality import last_collapse
from popduck.inputs.countries import FOLDER, country_code
from simulated import BIRTH_RATES, DEATH_RATES, by_cell, history, rate_tables
from studies import one, rows, write_study

PEOPLE = history(100_000, 1)[0][0]
PLACE = {"territories:territory_id,name,level": [("a", "a", "place")]}
NAMES = {
    "RU": ["Russia"],
    "TR": ["Turkey", "Türkiye", "TURKIYE"],
    "GB": ["UK", "U.K.", "the United Kingdom", "Great Britain"],
    "CI": ["Ivory Coast", "Côte d\N{RIGHT SINGLE QUOTATION MARK}Ivoire", "cote d'ivoire"],
    "KR": ["South Korea"],
    "IR": ["Iran"],
    "VN": ["Vietnam", "Viet Nam"],
    "BO": ["Bolivia"],
    "VE": ["Venezuela"],
    "TZ": ["Tanzania"],
    "CZ": ["Czech Republic"],
    "US": ["USA", "United States"],
    "GR": ["EL"],
    "MX": ["México"],
    "KN": ["St. Kitts & Nevis"],
    "ST": ["São Tomé and Príncipe"],
}


def projection(name, base_year, keys=""):
    return (
        f'[projections.{name}]\nlevel = "place"\nbase_year = {base_year}\nhorizon = {base_year + 5}\n{keys}\n'
    )


def counts(*years):
    cells = [row for year in years for row in by_cell("a", year, PEOPLE)]
    return PLACE | {"population:territory_id,year,sex,age,population": cells}


@pytest.mark.parametrize("code", NAMES)
def test_everyday_names_are_known(code):
    assert {country_code(name) for name in NAMES[code]} == {country_code(code)}


def test_no_name_is_taken_for_another_countrys():
    for code, name in pl.read_csv(FOLDER / "names.csv", schema_overrides={"name": pl.String}).rows():
        assert country_code(name) == code, name


@pytest.mark.parametrize(
    ("name", "words"),
    [("England", "no figures for 'England'. "), ("VA", "no figures for 'VA'. "), ("Rusia", "'Russia'. ")],
)
def test_an_unknown_country_is_asked_for_by_its_code(name, words):
    with pytest.raises(ValueError, match=f"{words}Give the ISO code"):
        country_code(name)


@pytest.mark.parametrize(
    ("name", "base_year", "left_out"),
    [
        ("Rwanda", 1995, [1994]),
        ("Haiti", 2011, [2010]),
        ("Mexico", 2021, [2020]),
        ("Mexico", 2022, [2020, 2021]),
        ("Mexico", 2020, []),
        ("Zimbabwe", 1997, []),
        ("Russia", 1998, []),
        ("Sweden", 1951, []),
    ],
)
def test_a_sudden_collapse_is_left_out_and_a_lasting_fall_is_not(name, base_year, left_out):
    country = Country.before(country_code(name), base_year)
    assert np.setdiff1d(country.years, country.usual_years).tolist() == left_out
    assert len(country.death_rates()) == len(country.usual_years)


def test_the_end_of_one_good_year_is_no_collapse():
    assert last_collapse(np.array([60.0, 60, 60, 60, 63, 60])) == 0


def test_shock_years_cannot_leave_a_country_with_no_rates():
    assert Country.before(country_code("SE"), 1951, [1950]).usual_years.tolist() == [1950]


def test_a_projection_starts_without_its_countrys_shocks(built):
    """The UN has 40.3 years for Cambodia in 1970-74, and under 14 in each year of 1975-78."""
    settings = 'country = "KH"\n' + projection("kept", 1979) + projection("sudden", 1976)
    settings += projection("listed", 1979, "shock_years = [1975, 1976, 1977, 1978]")
    settings += projection("early", 1950)
    study = built("country_shocks", lambda folder: write_study(folder, settings, counts(1950, 1976, 1979)))
    query = """select arg_min(life_expectancy, year) from indicators
        where series = ? and life_expectancy is not null"""
    assert one(study, query, "kept") < 30
    assert [one(study, query, name) for name in ("sudden", "listed")] == approx([41.5, 41.5], abs=2)
    notes = rows(study, "select message from data_quality where kind = 'implied_rates'")
    assert notes and all("begin in 1950" in note and "name the country" not in note for (note,) in notes)


def test_death_rates_for_one_sex_are_refused_by_naming_the_other(tmp_path):
    women = [row for row in by_cell("a", 2024, DEATH_RATES) if row[2] == "female"]
    tables = counts(2025) | rate_tables("a", 2024) | {"mortality:territory_id,year,sex,age,rate": women}
    with pytest.raises(PopduckError, match="no death rates for sex 'male' in a in 2025"):
        build(write_study(tmp_path, projection("p", 2025), tables), tmp_path / "out.duckdb")


def test_birth_rates_for_one_subgroup_are_refused_by_naming_the_other(tmp_path):
    tables = PLACE | {
        "population:territory_id,year,sex,age,population,subgroup": [
            (*row, name) for row in by_cell("a", 2025, PEOPLE) for name in ("foreign", "national")
        ],
        "mortality:territory_id,year,sex,age,rate": by_cell("a", 2024, DEATH_RATES),
        "fertility:territory_id,year,age,rate,subgroup": [
            ("a", 2024, age, BIRTH_RATES[age], "foreign") for age in range(15, 50)
        ],
    }
    with pytest.raises(PopduckError, match="no birth rates for subgroup 'national' in a in 2025"):
        build(write_study(tmp_path, projection("p", 2025), tables), tmp_path / "out.duckdb")
