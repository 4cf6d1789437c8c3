"""IEEX's growth typology and present population in the fictional region."""

from datetime import date

import pytest
from pytest import approx

from regional.fictional_region import truth
from regional.rebuilding import rerun


def people(year, territory):
    return truth(date(year, 1, 1), [territory])["population"].sum()


@pytest.mark.slow
def test_territories_without_the_full_series_are_listed_with_the_reason(region):
    rows = region.sql("select territory_id, left_out_because, has_boundary_change, rank from growth_typology")
    assert rows.fetchall() == [
        ("w3", None, True, 1),
        ("w1", None, True, 2),
        ("w2", "no population in 2013", True, None),
        ("w4", "no population in 2011", True, None),
    ]
    assert region.sql("select territory_id, classified, left_out from growth_typology_counts").fetchall() == [
        ("W", 2, 2)
    ]


def test_typology_options(region_file):
    def town(**keys):
        rows = rerun(region_file, "growth_typology", typology={"level": "town"} | keys)
        return rows.filter(territory_id="a2").row(0, named=True)

    counts = {year: people(year, "a2") for year in range(2010, 2016)}
    assert town()["second_rate"] == approx(100 * ((counts[2015] / counts[2013]) ** 0.5 - 1), abs=1e-9)
    yearly = [100 * (counts[year + 1] / counts[year] - 1) for year in (2010, 2011)]
    assert town(mean="arithmetic", last_year=2014)["first_rate"] == approx(sum(yearly) / 2, abs=1e-9)
    assert town(source="revised")["population_last"] > 1.05 * counts[2015]
    assert town(period_years=5)["left_out_because"] == "no population in 2005"


def test_an_unchanged_population_is_stable(region_file):
    rows = rerun(
        region_file, "growth_typology", typology={"level": "town", "period_years": 1, "last_year": 2012}
    )
    assert len({people(year, "b2") for year in (2010, 2011, 2012)}) == 1
    hamlet = rows.filter(territory_id="b2").select("growth_class", "trend_sign", "intensity")
    assert hamlet.row(0) == ("trend_to_stability", None, 0)


def test_present_population_is_residents_plus_people_times_days(region):
    rows = region.table("present_population").pl()
    counted = rows.filter(territory_id="a1", year=2013)
    assert counted.select("work", "second_home", "tourism").row(0) == approx((420, 200, 30))
    assert counted["present_population"].item() == approx(people(2013, "a1") + 650)
    between = rows.filter(territory_id="a1", year=2012).select("work", "second_home", "is_extrapolated")
    assert between.row(0) == (approx(360), None, True)


def test_present_population_is_not_summed_upward(region):
    rows = region.sql(
        "select territory_id, year, linked_population from present_population where level != 'town'"
    )
    assert rows.fetchall() == [("P", 2015, 10)]


@pytest.mark.parametrize(
    ("rule", "workers"),
    [("residents", 700 * people(2015, "a1") / people(2013, "a1")), ("trend", 900), ("constant", 700)],
)
def test_counts_are_carried_to_later_years(region_file, rule, workers):
    rows = rerun(region_file, "present_population", present_population={"extrapolation": rule})
    assert rows.filter(territory_id="a1", year=2015)["work"].item() == approx(workers * 219 / 365)
