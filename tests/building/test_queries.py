"""Input tables that are queries on an attached database, or frames that the caller has fetched."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import duckdb
import polars as pl
import pytest

import commands
import popduck
from popduck.inputs.loading import load_inputs
from popduck.inputs.readers import limits
from popduck.inputs.shipped import DEMO_STUDY
from popduck.study import load_study
from studies import one

WAREHOUSE = """
    create table places as from (
        values ('08', 'Region', 'region', null), ('08001', 'Alfa', 'town', '08'),
            ('08002', 'Beta', 'town', '08')
    ) as _(territory_id, name, level, parent_id);
    create table people as
    select territory_id, 2020 as year, sex, age, 10 as population
    from (values ('08001'), ('08002')) as a(territory_id), (values ('female'), ('male')) as b(sex),
        (values ('0-14'), ('15-64'), ('65+')) as c(age)
    order by all;
"""
LABEL = "study.toml, queries.population"
PLACES = ["file", "place"]


def change(path, sql):
    with closing(duckdb.connect(path)) as connection:
        connection.execute(sql)


@pytest.fixture
def warehouse(tmp_path):
    change(tmp_path / "w.duckdb", WAREHOUSE)
    return tmp_path / "w.duckdb"


@pytest.fixture
def study(tmp_path, warehouse):
    """Writes a study with no data folder, beside the warehouse's folder. A query of None is left out."""

    def write(population="from w.people", more="", attach=None, **others):
        queries = {"territories": "from w.places", "population": population} | others
        lines = []
        for section, keys in {"attach": attach or {"w": "../w.duckdb"}, "queries": queries}.items():
            lines += [f"[{section}]", *(f"{json.dumps(k)} = {json.dumps(v)}" for k, v in keys.items() if v)]
        (tmp_path / "study").mkdir(exist_ok=True)
        (tmp_path / "study/study.toml").write_text("\n".join([*lines, more]), "utf-8")
        return tmp_path / "study"

    return write


def load(folder, given=None):
    return load_inputs(load_study(folder), given)


def people(folder, given=None):
    return load(folder, given).tables["population"].drop(PLACES)


def refusal(folder, given=None):
    with pytest.raises(popduck.PopduckError) as caught:
        load(folder, given)
    return str(caught.value)


def fetch(warehouse, sql):
    with closing(duckdb.connect(warehouse, read_only=True)) as connection:
        return connection.sql(sql).pl()


def put(folder, name, text):
    (folder / "data").mkdir(exist_ok=True)
    (folder / "data" / name).write_text(text)
    return folder


def test_the_demo_reads_the_same_from_a_database(study, warehouse):
    files = sorted((DEMO_STUDY / "data").glob("*.csv"))
    for file in files:
        change(warehouse, f"create table {file.stem} as from '{file}'")
    queried = load(study(**{file.stem: f"from w.{file.stem}" for file in files}))
    expected = load(DEMO_STUDY)
    assert queried.tables["population"].height > 1000
    for file in files:
        assert queried.tables[file.stem].drop(PLACES).equals(expected.tables[file.stem].drop(PLACES))


def test_totals_are_checked_and_not_counted(study):
    inputs = load(study("from people union all select '08001', 2020, 'Total', 'Total', 70"))
    assert inputs.tables["population"]["population"].sum() == 120
    note = inputs.notes.filter(kind="total_disagrees").select("file", "place", "territory_id")
    assert note.rows() == [(LABEL, "row 13", "08001")]


@pytest.mark.parametrize(
    ("sql", "says"),
    [
        ("from people union all (from people limit 1)", "row 13: duplicate of row 1"),
        ("select * replace (-1 as population) from people", "row 1: population -1 is negative"),
        ("select * replace ('X' as territory_id) from people limit 3", "row 1: unknown territory 'X'"),
        ("select * replace (null as territory_id) from people", "row 1: the territory is empty"),
        ("select * replace ('many' as population) from people", "row 1: 'many' is not a number"),
        ("select * replace ('infinity'::date as year) from people", "row 1: 'infinity' is not a year"),
        ("from people where age != '15-64'", "15"),
        ("select * replace ([age] as age) from people", "'age' does not hold numbers, text or dates"),
        ("select * replace (interval 3 year as age) from people", "'age' does not hold numbers"),
        ("select * exclude (population) from people", "has no column population"),
    ],
)
def test_a_result_is_refused_as_its_parquet_file_is(study, warehouse, sql, says):
    message = refusal(study(sql))
    assert message.startswith(LABEL)
    assert says in message
    if "interval" not in sql:
        folder = study(None)
        (folder / "data").mkdir()
        fetch(warehouse, sql).write_parquet(folder / "data/population.parquet")
        assert refusal(folder) == message.replace(LABEL, "data/population.parquet")


@pytest.mark.parametrize(
    "column",
    [
        *(f"population::{kind} as population" for kind in ("decimal(9, 2)", "hugeint", "bignum", "float")),
        *(f"territory_id::{kind} as territory_id" for kind in ("int", "hugeint", "double", "decimal(9, 2)")),
        *(f"'2020-01-01'::{kind} as year" for kind in ("date", "timestamp", "timestamptz", "timestamp_ns")),
        "date '2019-12-31' as year",
        "year::decimal(6, 1) as year",
        "sex::enum('male', 'female') as sex",
    ],
)
def test_a_columns_type_does_not_matter(study, column):
    assert people(study(f"select * replace ({column}) from people")).equals(people(study()))


@pytest.mark.parametrize(
    "value",
    ["[1, 2]", "{'a': interval 1 day}", "map {1: 2}", "union_value(a := 1)", "1::variant", "'x'::blob"],
)
def test_a_column_that_cannot_be_read_is_left_out_with_a_note(study, value):
    inputs = load(study(f"select *, {value} as extra from people"))
    assert inputs.tables["population"].height == 12
    assert "'extra'" in inputs.notes.filter(kind="dropped")["message"].item()


@pytest.mark.parametrize("value", ["'infinity'::timestamp", "'-infinity'::timestamptz", "null", "true"])
def test_an_unrelated_column_does_no_harm(study, value):
    assert people(study(f'select *, {value} as "^x"".*$" from people; -- all')).equals(people(study()))


@pytest.mark.parametrize(
    ("sql", "says"),
    [
        ("select from where", "Parser Error"),
        ("from w.peple", "people"),
        ("select sex::int from people", "Could not convert string 'female'"),
        ("from people join places on true", "two columns called 'territory_id'"),
        ("from people where false", "gives no population rows"),
        (" ", "single SELECT"),
        ("from people; from people", "single SELECT"),
        ("delete from people", "single SELECT"),
        ("from people; drop table people", "single SELECT"),
        ("copy people to 'out.csv'", "single SELECT"),
        ("with gone as (delete from people returning *) from gone", "read-only"),
        ("from 'other.csv'", "may read only the databases under [attach]"),
    ],
)
def test_a_bad_query_gives_one_error_and_writes_nothing(study, warehouse, monkeypatch, sql, says):
    monkeypatch.chdir(warehouse.parent)
    (warehouse.parent / "other.csv").write_text("a\n1\n")
    folder = study(sql)
    before = warehouse.read_bytes(), sorted(warehouse.parent.rglob("*"))
    (message,) = refusal(folder).splitlines()
    assert message.startswith(f"{LABEL}: ")
    assert says in message
    assert (warehouse.read_bytes(), sorted(warehouse.parent.rglob("*"))) == before


def test_all_faults_are_reported_at_once(study):
    message = refusal(study("select sex::int from people", birth="from people", deaths="from nowhere"))
    assert "queries.birth: there is no input table 'birth'. Did you mean 'births'?" in message
    assert "queries.population: Conversion Error" in message
    assert "queries.deaths: Catalog Error" in message


def test_an_optional_table_may_have_no_rows(study):
    notes = load(study(deaths="select territory_id, year, 1 as deaths from people where false")).notes
    assert notes.select("severity", "kind", "input_table").rows() == [("suspicious", "no_rows", "deaths")]


def test_a_result_over_the_limit_is_refused(study, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 59)
    assert f"{LABEL}: gives more than the limit of 59 cells" in refusal(study())


@pytest.mark.parametrize(
    ("name", "path", "says"),
    [
        ("w", "gone.duckdb", "there is no file 'gone.duckdb'"),
        ("w", "..", "there is no file '..'"),
        ("w", "study.toml", "is not a DuckDB file"),
        ("w", "../lite.db", "is not a DuckDB file"),
        ("main", "../w.duckdb", "reserved name"),
    ],
)
def test_what_cannot_be_attached_gives_one_error(study, tmp_path, name, path, says):
    with closing(sqlite3.connect(tmp_path / "lite.db")) as connection:
        connection.execute("create table people (a)")
    folder = study(attach={name: path})
    (message,) = refusal(folder).splitlines()
    assert message.startswith(f"study.toml, attach.{name}: ")
    assert says in message
    assert [file.name for file in folder.iterdir()] == ["study.toml"]


@pytest.mark.parametrize("read_only", [True, False])
def test_only_a_writer_in_another_program_is_in_the_way(study, warehouse, read_only):
    hold = f"import duckdb; c = duckdb.connect({str(warehouse)!r}, {read_only}); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", hold], stdin=-1, stdout=-1, text=True) as client:
        client.stdout.readline()
        if read_only:
            assert people(study()).height == 12
        else:
            assert "attach.w: '../w.duckdb' is open for writing in another program" in refusal(study())
        client.communicate("\n")


def test_only_a_writer_in_this_program_is_in_the_way(study, warehouse):
    with closing(duckdb.connect(warehouse, read_only=True)):
        assert people(study()).height == 12
    with closing(duckdb.connect(warehouse)):
        assert "attach.w: '../w.duckdb' is already open in this program" in refusal(study())


def test_two_databases_with_awkward_names(study, warehouse):
    other = warehouse.with_name("l'àrea [1] #?%.db")
    shutil.copyfile(warehouse, other)
    change(other, "update people set population = 7")
    folder = study('from "my ""own"".db".people', attach={"w": str(warehouse), 'my "own".db': str(other)})
    assert people(folder)["population"].sum() == 7 * 12


def test_a_database_with_no_query_is_pointed_out(study, warehouse):
    folder = study(None, territories=None)
    given = {"territories": "places", "population": "people"}
    inputs = load(folder, {table: (name, fetch(warehouse, f"from {name}")) for table, name in given.items()})
    assert "[attach] has no effect" in inputs.notes["message"].item()


def test_files_and_a_query_are_combined(study):
    folder = put(study(), "population.csv", "territory_id,year,population\n08001,2019,55\n")
    assert people(folder)["population"].sum() == 175
    put(folder, "population.csv", "territory_id,year,sex,age,population\n08001,2020,female,0-14,10\n")
    assert f"{LABEL}, row 1: duplicate of data/population.csv, row 2" in refusal(folder)


def test_options_apply_to_a_query(study):
    sql = "select * exclude (year) rename (population as n) from people"
    assert "does not say which year" in refusal(study(sql))
    options = '[files."queries.population"]\nyear = 2020\ncolumns = { n = "population" }'
    assert people(study(sql, options)).equals(people(study()))
    assert (
        load(study(deaths="from nowhere", more='[files."queries.deaths"]\nignore = true')).files.height == 2
    )
    assert 'files."queries.deaths": no data file' in refusal(
        study(more='[files."queries.deaths"]\nyear = 2020')
    )


def test_the_hash_follows_the_rows_and_not_their_order(study, warehouse):
    def digest(sql):
        return load(study(sql)).files.filter(input_table="population", file=LABEL)["sha256"].item()

    first = digest("from people")
    assert digest("from people order by all desc") == first
    change(warehouse, "update people set population = 11 where rowid = 3")
    second = digest("from people")
    change(warehouse, "update people set population = if(rowid = 4, 11, 10)")
    assert len({first, second, digest("from people")}) == 3


def test_the_commands_take_territories_from_a_query(study, tmp_path):
    (tmp_path / "births.csv").write_text("Municipality,year,births\nBeta,2020,3\n")
    read = commands.popduck(
        "read", tmp_path / "births.csv", "--as", "births", "--study", study("from nowhere")
    )
    assert read.stdout.splitlines()[1:] == ["08002,2020,,,3"]
    assert "can be built" in commands.popduck("check", study()).stdout


def test_a_given_frame_is_read_as_a_result_is(study, warehouse):
    sql = "select * replace (territory_id::int as territory_id, year::hugeint as year) from people"
    frame, queried = fetch(warehouse, sql), load(study(sql))
    inputs = load(study(None), {"population": ("model people", frame)})
    assert inputs.tables["population"].drop("file").equals(queried.tables["population"].drop("file"))
    assert inputs.files.row(1) == ("population", "model people", queried.files["sha256"][1])
    twice = {"population": ("model people", pl.concat([frame, frame[0]]))}
    assert refusal(study(None), twice).startswith("model people, row 13: duplicate of row 1")
    unknown = refusal(study(), {"birth": ("model b", frame)})
    assert unknown == "model b: there is no input table 'birth'. Did you mean 'births'?"


@pytest.mark.slow
def test_a_study_can_read_its_own_database_and_sees_it_change(study, warehouse):
    folder = study()
    for total in (120, 240):
        popduck.build(folder, warehouse)
        with popduck.connect(warehouse) as connection:
            query = "select sum(population) from observed_population where territory_id = '08'"
            assert one(connection, query) == total
        change(warehouse, "update people set population = population * 2")
