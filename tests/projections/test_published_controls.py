"""Controls as offices publish them: variants, early ends, zones, and ages in groups."""

import numpy as np
import pytest
from pytest import approx

import popduck
from projections.towns import PUBLISHED, country, projection, series, simulated
from simulated import SEXES
from studies import one, rows

FUTURES = {
    name: simulated(26, births) for name, births in (("principal", 1.0), ("more", 1.25), ("fewer", 0.8))
}
ZONES = {"zones:zone_id,name,kind,territory_id": [("Z", "Z", "coast", "b"), ("Z", "Z", "coast", "c")]}


def published(name, place, towns, years, width, last=100):
    starts = np.arange(0, last + 1, width)
    labels = [*(f"{age}-{age + width - 1}" for age in starts[:-1]), f"{starts[-1]}+"]
    return [
        (name, scenario, place, year, sex, label, people)
        for scenario, (stocks, _) in FUTURES.items()
        for year in years
        for sex, ages in zip(SEXES, stocks[year - 2019, towns].sum(axis=0), strict=True)
        for label, people in zip(labels, np.add.reduceat(ages, starts), strict=True)
    ]


@pytest.fixture(scope="module")
def offices(built):
    everyone, years = [0, 1, 2, 3], range(2025, 2046)
    controls = {
        "single": published("single", "C", everyone, years, 1),
        "groups": published("groups", "C", everyone, years, 5, 85),
        "seldom": published("seldom", "C", everyone, years[::5], 5, 85),
        "broad": published("broad", "C", everyone, years, 15, 75),
        "short": published("short", "C", everyone, years[:6], 5),
        "zone": published("zone", "Z", [1, 2], years, 5),
    }
    settings = "".join(
        projection(f"by_{name}", scenarios=FUTURES, horizon=2045, control=f'"{name}"') for name in controls
    )
    for name in ("short", "zone"):
        settings += projection(
            f"auto_{name}", scenarios=["more"], horizon=2045, method='"auto"', control=f'"{name}"'
        )
    settings += projection("free", horizon=2045)
    tables = {PUBLISHED: [row for own in controls.values() for row in own], **ZONES}
    return built("offices", lambda folder: country(folder, settings, tables))


@pytest.mark.parametrize("scenario", FUTURES)
@pytest.mark.parametrize("name", ["single", "groups", "seldom", "broad"])
def test_a_variants_extra_children_are_births(offices, name, scenario):
    true = [account.births.sum() for account in FUTURES[scenario][1][6:]]
    found = list(dict(sorted(series(offices, f"by_{name}", scenario, "C", "births").items())).values())
    assert sum(found) == approx(sum(true), rel=0.025)
    assert found == approx(true, rel=0.05)


@pytest.mark.parametrize("name", ["by_short", "auto_short"])
def test_after_a_control_ends_the_towns_go_on_alone(offices, name):
    people, free = (
        series(offices, name, "more", "C", "population"),
        series(offices, "free", "medium", "C", "population"),
    )
    assert people[2030] == approx(FUTURES["more"][0][11].sum())
    assert people[2045] / people[2030] == approx(free[2045] / free[2030], rel=0.01)
    assert (
        one(offices, "select year from data_quality where kind = 'control_ends' and projection = ?", name)
        == 2030
    )


@pytest.mark.parametrize("name", ["by_zone", "auto_zone"])
def test_a_zone_is_controlled_and_the_towns_outside_it_are_free(offices, name):
    assert series(offices, name, "more", "Z", "population")[2045] == approx(FUTURES["more"][0][26, 1:3].sum())
    outside, free = (
        series(offices, *each, "d", "population")[2045] for each in ((name, "more"), ("free", "medium"))
    )
    assert outside == approx(free, rel=0.02)
    assert rows(offices, "from data_quality where kind = 'large_adjustment'") == []


def test_zones_that_overlap_are_refused(tmp_path):
    zones = {heading: [*own, ("Y", "Y", "coast", "P")] for heading, own in ZONES.items()}
    given = [row for place in "YZ" for row in published("zone", place, [1, 2], [2035], 5)]
    study = country(
        tmp_path, projection("p", scenarios=["more"], control='"zone"'), {PUBLISHED: given, **zones}
    )
    with pytest.raises(popduck.PopduckError, match="overlap in b"):
        popduck.check(study)


def test_the_gap_to_a_control_that_skips_years_is_closed_evenly(built):
    """The office expects a tenth more people aged 30 to 44, and a tenth fewer aged 60 to 74."""
    factors = dict.fromkeys(("30-34", "35-39", "40-44"), 1.1) | dict.fromkeys(
        ("60-64", "65-69", "70-74"), 0.9
    )
    given = [
        (*row[:-1], row[-1] * factors.get(row[-2], 1))
        for row in published("office", "C", [0, 1, 2, 3], [2030], 5)
    ]
    settings = projection("p", scenarios=["principal"], horizon=2030, control='"office"')
    database = built("skipped", lambda folder: country(folder, settings, {PUBLISHED: given}))
    query = """select sum(net_migration) from projected_migration
        where territory_id = 'C' and cohort_age + 2029 - year between 60 and 74 group by year"""
    yearly = np.ravel(rows(database, query))
    assert yearly == approx([yearly.mean()] * 5, rel=0.15) and yearly.mean() < -300
