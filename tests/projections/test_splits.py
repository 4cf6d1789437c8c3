"""Towns that appear with no row in `territory_changes`."""

import numpy as np
import polars as pl
import pytest
import shapely
from pytest import approx

from popduck.database.presumed_origins import presumed_origins
from shared_data import shared
from studies import copy_study, one, rows, write_study

YEARS = range(2010, 2021)
TOWNS = {f"t{number}": 20_000 for number in range(30)}


def counts(new, losses, years=YEARS):
    """Every town grows by 1% a year, but for the `losses` that show in 2016, when the `new` ones appear."""
    sizes = [
        (town, year, size - losses.get(town, 0) * (year >= 2016))
        for town, size in TOWNS.items()
        for year in years
    ]
    sizes += [(town, year, size) for town, size in new.items() for year in years if year >= 2016]
    return [(town, year, size * 1.01 ** (year - 2016)) for town, year, size in sizes]


def origins(new, losses, boxes=None, years=YEARS):
    """Each newcomer with a town, and whether that is named as its origin."""
    totals = pl.DataFrame(counts(new, losses, years), ["territory_id", "year", "population"], orient="row")
    places = totals.group_by("territory_id").agg(first_year=pl.min("year"), parent_id=pl.lit("P"))
    found = presumed_origins(
        places.with_columns(is_presumed_new=pl.col("first_year") > years[0]),
        totals,
        totals.clear(),
        pl.DataFrame({"territory_id": list(boxes or ()), "wkt": [box.wkt for box in (boxes or {}).values()]}),
    )
    return set(found.select("to_id", "from_id", pl.col("transferred").is_not_null()).rows())


@pytest.mark.parametrize("years", [YEARS, range(1996, 2017, 5)])
def test_one_loss_can_match_several_newcomers(years):
    found = origins({"a": 3000, "b": 2000}, {"t1": 5000, "t2": 150}, years=years)
    assert found == {("a", "t1", True), ("b", "t1", True)}


def test_two_losses_that_match_name_no_origin():
    assert origins({"a": 1000}, {"t1": 1000, "t2": 950}) == {("a", "t1", False), ("a", "t2", False)}


def test_a_town_made_from_several_names_no_origin():
    losses = {"t1": 1000, "t2": 1000, "t3": 1000}
    assert origins({"a": 3000}, losses) == {("a", town, False) for town in losses}


def test_a_loss_that_is_lost_in_chance_or_far_too_large_is_no_evidence():
    assert origins({"a": 40}, {"t1": 40, "t2": 2000}) == set()


def test_a_shared_border_settles_the_doubt():
    boxes = {town: shapely.box(at, 0, at + 1, 1) for at, town in enumerate(TOWNS)}
    boxes["a"] = shapely.box(2.3, 1, 2.7, 1.4)
    assert origins({"a": 1000}, {"t1": 1000, "t2": 950}, boxes) == {("a", "t2", True)}
    assert origins({"a": 40}, {"t2": 40}, boxes) == {("a", "t2", True)}
    assert origins({"a": 1000}, {"t1": 1000}, boxes) == set()


def test_the_year_is_left_out_of_the_trends_of_those_that_could_be_meant(built):
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("P", "P", "province", ""),
            *((town, town, "town", "P") for town in [*TOWNS, "a"]),
        ],
        "population:territory_id,year,population": counts({"a": 3000}, {"t1": 3000, "t2": 3000}),
    }
    settings = '[projections.p]\nmethod = "auto"\nlevel = "town"\nbase_year = 2020\nhorizon = 2030\n'
    towns = built("doubtful_split", lambda folder: write_study(folder, settings, tables))
    assert one(towns, "select message from data_quality where kind = 'presumed_new'").endswith(
        "meant: t1, t2."
    )
    query = "select max(population) / min(population) from projected_totals where territory_id = ?"
    growth = np.array([one(towns, query, town) for town in ("t1", "t2")])
    assert growth == approx(one(towns, query, "t3"), rel=0.01)


def test_malagas_three_splits_are_found(built):
    def without_changes(folder):
        settings = 'name = "Málaga"\n'
        (copy_study(shared("studies/malaga"), folder, settings) / "data/territory_changes.csv").unlink()
        return folder

    query = "select territory_id, right(message, 17) from data_quality where kind = 'presumed_new'"
    assert dict(rows(built("malaga_unlisted", without_changes), query)) == {
        "29902": "split from 29015.",
        "29903": "split from 29084.",
        "29904": "split from 29084.",
    }
