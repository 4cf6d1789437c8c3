"""The tables that are made for BI tools."""

from datetime import UTC, date, datetime

import duckdb
import pytest
import shapely

from studies import one, rows


@pytest.mark.parametrize(("study", "level", "series"), [("demo", "municipality", 6), ("awkward", "town", 7)])
def test_a_plain_sum_of_the_facts_counts_everyone_once(request, study, level, series):
    connection = request.getfixturevalue(study)
    query = """
        select series_key, year, facts, whole
        from (select series_key, year, sum(population) as facts from population_facts group by all)
        right join (
            select series || '/' || scenario as series_key, year, sum(population) as whole
            from indicators where level = ? and population is not null group by all
        ) using (series_key, year)"""
    keys, _, facts, whole = zip(*rows(connection, query, level), strict=True)
    assert facts == pytest.approx(whole) and len(set(keys)) >= series


def test_series_without_ages_sexes_or_towns_are_in_the_facts(awkward):
    query = """select sum(population), count(sex) > 0, count(age_group) > 0, any_value(level)
        from population_facts where series = ? and year = ?"""
    assert one(awkward, query, "bank", 2025) == (21_000, False, False, "county")
    assert one(awkward, query, "agency", 2022) == (pytest.approx(19_000), False, True, "county")


def test_facts_have_names_dates_and_ages_that_sort(demo):
    query = """select distinct name, parent_name, tier_1_name, tier_2_name, tier_4_name, reference_date
        from population_facts where territory_id = '02004' and year = 2030"""
    assert one(demo, query) == (
        "Garganey",
        "Teal Highlands",
        "Anatia",
        "Teal Highlands",
        "Garganey",
        date(2030, 1, 1),
    )
    groups = rows(demo, "select distinct age_group, age_from from population_facts order by age_group")
    assert [age for _, age in groups] == list(range(0, 100, 5))
    assert (groups[1][0], groups[-1][0]) == ("05-09", "95+")


def test_the_headline_is_one_series_a_year(demo):
    found = rows(
        demo, "select distinct year, series_key from population_facts where is_headline order by all"
    )
    assert found == [(y, "observed/observed" if y < 2025 else "municipal/medium") for y in range(2012, 2046)]


def test_malagas_facts_leave_out_its_parents_and_zones(malaga):
    query = "select sum(population) from population_facts where is_headline and year = 2022"
    assert one(malaga, query) == pytest.approx(1_717_504)


@pytest.mark.parametrize("study", ["demo", "awkward"])
def test_the_catalogue_lists_every_table_and_says_which_are_filled(request, study):
    connection = request.getfixturevalue(study)
    listed = "select table_name, table_comment from information_schema.tables where table_schema = 'main'"
    expected = {name: bool(rows(connection, f"from {name} limit 1")) for name, _ in rows(connection, listed)}
    assert dict(rows(connection, "select table_name, has_rows from table_catalogue")) == expected
    assert set(expected.values()) == {True, False}
    assert rows(connection, "from table_catalogue where coalesce(description, '') = ''") == []


def test_parents_and_zones_get_the_shapes_of_their_parts(demo):
    query = "select territory_id, wkt, geojson, longitude, latitude from territory_boundaries"
    shapes = {}
    for code, wkt, geojson, *point in rows(demo, query):
        shapes[code] = shapely.from_wkt(wkt)
        assert shapes[code].equals(shapely.from_geojson(geojson)) and shapes[code].contains(
            shapely.Point(point)
        )
    parts = "select ancestor_id, list(territory_id) from territory_ancestors where depth = 1 group by all"
    for whole, codes in rows(demo, parts):
        assert shapes[whole].area == pytest.approx(sum(shapes[code].area for code in codes))
    merged = "select list(territory_id order by territory_id) from territory_boundaries where is_merged"
    assert one(demo, merged) == ["01", "02", "AN", "Z1"]


def test_the_facts_join_on_one_key(demo):
    facts = """
        select table_name, bool_or(column_name = 'series_key') from information_schema.columns
        where table_schema = 'main'
            and regexp_matches(table_name, '^(project|rounded_|indicator(s|_v)|pyr|school_age)')
        group by table_name"""
    for table, has_key in rows(demo, facts):
        assert has_key, table
        strays = f"select count(*) from {table} anti join series_catalogue using (series_key, scenario)"
        assert one(demo, strays + " where scenario != 'estimated'") == 0, table


def test_the_file_says_when_it_was_built(demo, demo_database):
    written = datetime.fromtimestamp(demo_database.stat().st_mtime, UTC).replace(tzinfo=None)
    assert 0 <= (written - one(demo, "select built_at from study")).total_seconds() < 3600


def test_no_view_in_any_schema_needs_popducks_functions(demo_database):
    with duckdb.connect(demo_database, read_only=True) as plain:
        views = plain.sql("select schema_name, view_name from duckdb_views() where not internal").fetchall()
        assert len(views) > 100
        for schema, name in views:
            assert plain.sql(f"describe {schema}.{name}").fetchall()
