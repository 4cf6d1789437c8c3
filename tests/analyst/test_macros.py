"""The stored macros against plain SQL on the public tables, with no Python functions loaded."""

import duckdb
import pytest

from shared_data import ROOT
from studies import one, rows

CELLS = """
    select sum(population) from projected_population
    where projection = ? and scenario = ? and territory_id = ? and year = ? and age between ? and ?
"""


@pytest.fixture(scope="module")
def plain(awkward_database):
    return duckdb.connect(awkward_database, read_only=True)


@pytest.mark.parametrize("file", sorted((ROOT / "sql/queries").glob("*.sql")), ids=lambda file: file.stem)
def test_the_example_queries_answer(demo_database, file):
    answer = duckdb.connect(demo_database, read_only=True).sql(file.read_text("utf-8")).fetchall()
    assert answer
    assert None not in answer[0]


def test_any_age_band(plain):
    query = (
        "select population from age_band({}) where series = ? and scenario "
        "= ? and territory_id = ? and year = ?"
    )
    keys = "older", "medium", "007", 2022
    assert one(plain, query.format("3, 16"), *keys) == pytest.approx(one(plain, CELLS, *keys, 3, 16))
    assert one(plain, query.format("67"), *keys) == pytest.approx(one(plain, CELLS, *keys, 67, 200))
    assert one(plain, query.format("80, 94"), *keys) is None  # it would cut the open group, 90+


def test_a_pyramid_in_groups_of_any_width(plain):
    found = dict(rows(plain, "select age, population from pyramid('N', 2025, 'towns/high', width := 10)"))
    assert found["10-19"] == pytest.approx(one(plain, CELLS, "towns", "high", "N", 2025, 10, 19))
    assert list(found)[-1] == "100+"
    assert one(plain, "select distinct series from pyramid('N', 2020)") == "observed"


def test_pyramids_compare_in_the_age_groups_that_both_have(plain):
    query = "select age, population_a, population_b from compare_pyramids('towns', ?, 'N', 2022)"
    agency = rows(plain, query, "agency")
    assert [(age, round(b, 6)) for age, _, b in agency] == [
        ("0-14", 5000),
        ("15-39", 7000),
        ("40-64", 5000),
        ("65+", 2000),
    ]
    assert agency[1][1] == pytest.approx(one(plain, CELLS, "towns", "medium", "N", 2022, 15, 39))
    assert len(rows(plain, query, "office")) == 2 * 4


def test_totals_and_components_compare_between_publishers(plain):
    own = one(plain, CELLS, "towns", "medium", "N", 2025, 0, 200)
    query = "select difference from compare_totals('towns', 'bank') where year = 2025"
    assert one(plain, query) == pytest.approx(21000 - own)
    query = (
        "select component, value_b from compare_components('towns', "
        "'office') where territory_id = 'N' and year = 2020"
    )
    assert dict(rows(plain, query)).items() >= {"births": 250, "deaths": 110, "net_migration": 60}.items()


def test_a_profile_sets_a_territory_beside_its_parent(plain):
    query = (
        "select last_year, last_value, parent_last_value from "
        "territory_profile('007') where indicator = 'population'"
    )
    people = [one(plain, CELLS, "towns", "medium", place, 2026, 0, 200) for place in ("007", "N")]
    assert one(plain, query) == pytest.approx((2026, *people))


def test_territories_are_found_without_accents(plain):
    assert one(plain, "select territory_id from find_territory('alora')") == "008"


def test_an_unknown_series_is_an_error(plain):
    with pytest.raises(duckdb.Error, match="No series is called town"):
        rows(plain, "from compare_totals('town', 'bank')")


def test_every_table_and_column_has_a_comment(plain):
    query = """
        select table_name, null from information_schema.tables
        where table_schema = 'main' and coalesce(table_comment, '') = ''
        union all
        select table_name, column_name from duckdb_columns()
        where schema_name = 'main' and not internal and coalesce(comment, '') = ''
    """
    assert rows(plain, query) == []


def test_the_keys_of_the_star_hold(demo):
    query = (
        "select table_name from duckdb_columns() where schema_name = 'main' and column_name = 'territory_id'"
    )
    for (table,) in rows(demo, query):
        orphans = (
            f"select count(territory_id) from {table} as facts anti join territories using (territory_id)"
        )
        assert one(demo, orphans) == 0, table
