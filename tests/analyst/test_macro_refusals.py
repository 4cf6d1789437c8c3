"""A macro says what is wrong with a code or a series, and never answers from another file."""

import duckdb
import pytest

import popduck
from popduck.database.connection import literal
from studies import one, rows, write_study

CALLS = {
    "pyramid": "pyramid({place}, 2022, of_series := {series})",
    "territory_profile": "territory_profile({place}, of_series := {series})",
    "compare_pyramids": "compare_pyramids('observed', {series}, {place}, 2020, year_b := 2022)",
    "what_if": "what_if({place}, of_series := {series})",
}
TOWNS = {"011": ("Àlora", 2020), "012": ("Old Mill", 2017), "013": ("Brook", 2020)}


def merged_towns(folder):
    settings = '[projections.towns]\nmethod = "auto"\nlevel = "town"\nbase_year = 2020\nhorizon = 2023\n'
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("R", "Region", "region", ""),
            *((code, name, "town", "R") for code, (name, _) in TOWNS.items()),
        ],
        "territory_changes:year,from_id,to_id": [(2018, "012", "013")],
        "population:territory_id,year,sex,age,population": [
            (code, year, sex, age, 20 if code == "013" and year > 2017 else 10)
            for code, (_, last) in TOWNS.items()
            for year in range(2012, last + 1)
            for sex in ("male", "female")
            for age in (*range(100), "100+")
        ],
    }
    return write_study(folder, settings, tables)


@pytest.fixture(scope="module")
def towns(built):
    return built("merged_towns", merged_towns)


@pytest.mark.parametrize("macro", CALLS)
@pytest.mark.parametrize(
    ("place", "series", "message"),
    [
        ("'alora'", "'towns'", r"No territory has the code 'alora'\. Did you mean '011' \(Àlora, town\)\?"),
        ("'Broook'", "'towns'", r"Did you mean '013' \(Brook, town\)\?"),
        ("13", "'towns'", r"No territory has the code '13'\. Did you mean '013'"),
        ("'99999'", "'towns'", r"No territory has the code '99999'\. Look it up with find_territory"),
        ("null", "'towns'", "No territory has the code"),
        ("'012'", "'towns'", r"'012' \(Old Mill, town\) is retired: its last year is 2017.* went to '013'"),
        ("'011'", "'town'", r"No series is called town\. Did you mean 'towns'\?"),
        ("'011'", "'towns/medum'", r"Did you mean 'towns/medium'\?"),
    ],
)
def test_a_wrong_code_or_series_is_explained(towns, macro, place, series, message):
    call = CALLS[macro].format(place=place, series=series)
    last = towns.sql("from " + CALLS[macro].format(place="'011'", series="'towns'")).columns[-1]
    for query in (f"from {call}", f"select count(*) from {call} where {last} is not null"):
        with pytest.raises(duckdb.Error, match=message):
            rows(towns, query)


def test_a_retired_code_answers_for_its_own_years(towns):
    assert one(towns, "select sum(population) from pyramid('012', 2017)") == pytest.approx(2020)
    profile = "territory_profile('012', of_series := 'observed', in_year := 2017)"
    assert one(towns, f"select last_value from {profile} where indicator = 'population'") == pytest.approx(
        2020
    )


def test_a_new_code_names_the_one_before_it(demo):
    with pytest.raises(duckdb.Error, match=r"not in use until 2017\. Its territory came from '01002'"):
        rows(demo, "from pyramid('01007', 2016)")


def test_a_column_of_codes_can_be_given(towns):
    query = """select own.territory_id, round(sum(population))
        from (from territories where last_year is null) as own, pyramid(own.territory_id, 2020)
        group by all"""
    assert dict(rows(towns, query)) == {"R": 6060, "011": 2020, "013": 4040}


def test_no_macro_of_an_attached_file_reads_the_current_one(build_once, demo_database):
    connection = popduck.connect(demo_database)
    other = build_once("merged_towns", merged_towns)
    connection.execute(f"attach {literal(str(other))} as other (read_only)")
    calls = [
        "pyramid('01002', 2040)",
        "territory_profile('01002')",
        "find_territory('no such place')",
        "age_band(3)",
        "compare_pyramids('observed', 'observed', '01002', 2020)",
        *(f"compare_{what}('observed', 'observed')" for what in ("totals", "components", "indicators")),
        *(f"match_stable_{what}(['0-14', '15+'], [1, 2])" for what in ("populations", "range")),
    ]
    stored = (
        "select function_name from duckdb_functions() where database_name = 'other' and schema_name = 'main'"
    )
    assert {name for (name,) in rows(connection, stored)} == {
        "series_of",
        "chance_of",
        *(c.split("(")[0] for c in calls),
    }
    for query in (
        "select other.series_of(null)",
        "select other.chance_of('01002', 'births', 1, 2030)",
        *(f"from other.{call}" for call in calls),
    ):
        with pytest.raises(duckdb.Error, match=r"would read the tables of popduck\. Run USE"):
            rows(connection, query)
    connection.execute("use other")
    assert one(connection, "select territory_id from find_territory('brook')") == "013"
