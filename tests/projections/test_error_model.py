"""Ranges, trajectories and the scenarios `low` and `high` agree, over 50 years of two fictional countries."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import simulated
from popduck.demography import beta_schedule
from studies import one, rows, write_study

CHILDREN = {"young": 7.0, "old": 1.3}
TOWNS = {"a": ("east", 400_000), "b": ("east", 300_000), "c": ("east", 2_000), "d": ("west", 500_000)}
SCENARIOS, DRAWN = 'scenarios = ["low", "medium", "high", "half", "whole"]', "trajectories = 2000"
SETTINGS = {
    "regions": 'level = "region"',
    "free": f'level = "town"\n{SCENARIOS}',
    "auto": f'level = "town"\nmethod = "auto"\n{SCENARIOS}',
    "free_drawn": f'level = "town"\n{DRAWN}',
    "under": 'level = "town"\ncontrol = "regions"',
    "under_drawn": f'level = "town"\ncontrol = "regions"\n{DRAWN}',
}
HYPOTHESES = """[scenarios.half]\nmigration = "half"\n[scenarios.whole]\nmigration = "high"
[hypotheses.migration.half]\nrange_share = 0.5\n"""


def write(folder):
    places, population, mortality, fertility = [], [], [], []
    for country, children in CHILDREN.items():
        growth = np.log(children / 2.1) / 30
        pyramid = simulated.history(1.0, 0)[0][0] * np.exp(-growth * simulated.AGES)
        places += [(country, country, "country", "")]
        places += [(f"{country}_{name}", name, "region", country) for name in ("east", "west")]
        for town, (region, size) in TOWNS.items():
            places += [(f"{country}_{town}", town, "town", f"{country}_{region}")]
            for year in range(2015, 2021):
                people = pyramid / pyramid.sum() * size * np.exp(growth * (year - 2020))
                population += simulated.by_cell(f"{country}_{town}", year, people)
        mortality += simulated.by_cell(country, 2019, simulated.DEATH_RATES)
        fertility += [(country, 2019, age, beta_schedule(children, 30, 30)[age]) for age in range(15, 50)]
    settings = "".join(
        f"[projections.{name}]\nbase_year = 2020\nhorizon = 2070\n{keys}\n" for name, keys in SETTINGS.items()
    )
    return write_study(
        folder,
        settings + HYPOTHESES,
        {
            "territories:territory_id,name,level,parent_id": places,
            "population:territory_id,year,sex,age,population": population,
            "mortality:territory_id,year,sex,age,rate": mortality,
            "fertility:territory_id,year,age,rate": fertility,
        },
    )


@pytest.fixture(scope="module")
def countries(built):
    return built("error_model", write)


def widths(connection, projection, year, table="projection_intervals", wanted="true"):
    query = f"""select ln(lower_95 / population), ln(lower_80 / population),
            ln(upper_80 / population), ln(upper_95 / population)
        from {table} where (projection, scenario, year) = (?, 'medium', ?) and {wanted}
        order by territory_id"""
    return np.array(rows(connection, query, projection, year))


@pytest.mark.parametrize("year", [2025, 2045, 2070])
@pytest.mark.parametrize("projection", ["free", "under"])
def test_every_town_region_and_country_has_the_same_ranges_with_trajectories(countries, projection, year):
    """A tenth of the width, and 2.5 standard errors of a limit from 1,000 pairs."""
    drawn, stated = (widths(countries, name, year) for name in (f"{projection}_drawn", projection))
    assert len(stated) == 14
    assert_allclose(drawn, stated, rtol=0.1 + 2.5 * 0.035)
    assert_allclose((drawn / stated).mean(axis=0), 1, rtol=0.1)


@pytest.mark.parametrize("year", [2025, 2045, 2070])
@pytest.mark.parametrize("ages", ["5-14", "15-64", "65+"])
def test_age_groups_have_roughly_the_same_ranges_with_trajectories(countries, ages, year):
    drawn, stated = (
        widths(countries, name, year, "projection_age_intervals", f"ages = '{ages}'")
        for name in ("free_drawn", "free")
    )
    assert np.median(drawn / stated) == pytest.approx(1, abs=0.3)


def test_a_controlled_projection_takes_its_areas_ranges_from_the_control(countries):
    above, below = (widths(countries, name, 2070, wanted="level != 'town'") for name in ("regions", "under"))
    assert_allclose(below, above)


@pytest.mark.parametrize("country", CHILDREN)
@pytest.mark.parametrize("projection", ["free", "auto"])
def test_low_and_high_are_near_the_ends_of_the_80_percent_range(countries, projection, country):
    query = """select list(population order by scenario), ln(any_value(upper_80 / population))
        from projection_intervals
        where (projection, territory_id, year) = (?, ?, ?) and scenario in ('high', 'low', 'medium')"""
    for year in (2025, 2045, 2070):
        (high, low, medium), width = one(countries, query, projection, country, year)
        assert_allclose(np.log([high / medium, medium / low]), width, rtol=0.15)


def test_half_the_range_share_adds_half_the_migrants(countries):
    query = """select scenario, population from projected_totals
        where (projection, territory_id, year) = ('free', 'young', 2021)"""
    found = dict(rows(countries, query))
    assert found["whole"] - found["medium"] == pytest.approx(2 * (found["half"] - found["medium"]), rel=1e-3)
    assert found["whole"] > found["medium"]
