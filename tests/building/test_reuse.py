"""A rebuild does only what has changed, and gives what a full build gives."""

import json
import re
import shutil

import duckdb
import pytest
from polars.testing import assert_frame_equal

import popduck
from popduck.building import cache, fingerprints
from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, one, prepare, rows, write_study

pytestmark = pytest.mark.slow

SETTINGS = (DEMO_STUDY / "study.toml").read_text("utf-8").replace("trajectories = 200", "trajectories = 4")


@pytest.fixture(scope="module")
def earlier(build_once):
    """The demo with few trajectories, which are half of its time."""
    return build_once("short_demo", lambda folder: copy_study(DEMO_STUDY, folder, SETTINGS))


def figures(notes, as_number):
    return [text and json.loads(text, parse_float=as_number) for text in notes["figures"]]


def assert_same(database, other, schema="main"):
    listed = f"""
        select table_name from information_schema.tables
        where table_schema = '{schema}' and table_catalog = 'popduck'
            and table_name not in ('built_details', 'fingerprints')
        order by all
    """
    assert rows(database, listed) == rows(other, listed)
    for (table,) in rows(other, listed):
        query = f"from {schema}.{table} order by all"
        found, wanted = database.sql(query).pl(), other.sql(query).pl()
        found, wanted = (each.drop("built_at", strict=False) for each in (found, wanted))
        if "figures" in found:  # numbers inside JSON, whose last bits depend on the order of a sum
            assert figures(found, float) == figures(
                wanted, lambda text: pytest.approx(float(text), 1e-9, 1e-7)
            )
            found, wanted = found.drop("figures"), wanted.drop("figures")
        assert_frame_equal(found, wanted, rel_tol=1e-9, abs_tol=1e-7)


def test_a_changed_projection_and_those_under_it_are_all_that_is_run_again(earlier, tmp_path):
    settings = SETTINGS.replace("[projections.province]", "[projections.province]\nhistory_years = 4")
    settings = settings.replace("[projections.regional]", '[projections."it\'s {{ new }}"]')
    study, steps = copy_study(DEMO_STUDY, tmp_path, settings), []
    reused = popduck.connect(popduck.build(study, shutil.copy(earlier, tmp_path), progress=steps.append))
    assert rows(reused, "select projection from popduck_input.projections where is_kept") == [("backtest",)]
    assert not [step for step in steps if step.endswith((": single ages", ": estimate runs"))]

    assert_same(reused, popduck.connect(popduck.build(study, tmp_path / "full.duckdb")))


def test_a_changed_hypothesis_runs_its_own_scenarios_and_leaves_the_rates(earlier, tmp_path):
    database, settings = shutil.copy(earlier, tmp_path), SETTINGS
    again = "select distinct projection, scenario from popduck_input.hypotheses where not is_kept order by 1"
    for scenario in ("medium", "low"):
        settings, steps = f"{settings}\n[hypotheses.fertility.{scenario}]\nfactor = 0.7\n", []
        study = copy_study(DEMO_STUDY, tmp_path, settings)
        reused = popduck.connect(popduck.build(study, database, progress=steps.append))
        assert not [step for step in steps if step.endswith((": calibrations", ": residual migration"))]
        assert ("municipal: ranges" in steps) == (scenario == "medium")
    assert rows(reused, again) == [("municipal", "low"), ("province", "low")]

    assert_same(reused, popduck.connect(popduck.build(study, tmp_path / "full.duckdb")))


def test_a_build_from_the_blank_database_equals_the_first_build(tmp_path, monkeypatch):
    people = [
        (place, year, sex, f"{age}-{age + 4}" if age < 85 else "85+", 900 - 9 * age + year % 7)
        for place in "AB"
        for year in range(2015, 2021)
        for sex in ("male", "female")
        for age in range(0, 90, 5)
    ]
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("R", "Region", "region", ""),
            *((place, place, "town", "R") for place in "AB"),
        ],
        "population:territory_id,year,sex,age,population": people,
    }
    settings = (
        '[projections.towns]\nmethod = "components"\nlevel = "town"\nbase_year = 2020\nhorizon = 2025\n'
    )
    study = write_study(tmp_path / "study", settings, tables)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    whole, short = [], []
    first = popduck.connect(popduck.build(study, tmp_path / "first.duckdb", progress=whole.append))
    later = popduck.connect(popduck.build(study, tmp_path / "later.duckdb", progress=short.append))
    assert [any(step.endswith(": stg population") for step in steps) for steps in (whole, short)] == [
        True,
        False,
    ]
    for schema in ("popduck_input", "popduck_work", "main"):
        assert_same(first, later, schema)


@pytest.mark.filterwarnings("ignore::popduck.PopduckWarning")
def test_an_edited_table_is_made_again_and_a_part_that_is_gone_is_emptied(earlier, tmp_path):
    study, database = copy_study(DEMO_STUDY, tmp_path, SETTINGS), shutil.copy(earlier, tmp_path)
    with duckdb.connect(database) as connection:
        connection.execute("update observed_flows set year = year + 100; drop view pyramids")
    assert one(popduck.connect(earlier), "select count(*) from projection_quantiles")
    file = study / "study.toml"
    file.write_text(re.sub(r"(?m)^(trajectories|seed) .*", "", file.read_text("utf-8")), "utf-8")
    with popduck.connect(popduck.build(study, database)) as rebuilt:
        assert one(rebuilt, "select max(year) < 2100 from observed_flows")
        assert one(rebuilt, "select count(*) from pyramids")
        assert not one(rebuilt, "select count(*) from projection_quantiles")


@pytest.mark.parametrize(
    "edit",
    [
        "update popduck_input.population set population = 2 * population where territory_id = '01002'",
        "delete from popduck_input.births where year = 2024",
        "update popduck_work.runs set births = 0 where territory_id = '01002'",
        "update observed_flows set year = 0; truncate territories; truncate indicator_catalogue",
    ],
    ids=["input updated", "input deleted", "kept rows", "public tables"],
)
def test_rows_that_a_user_edited_do_not_reach_the_next_build(earlier, build_once, tmp_path, edit):
    settings = f"{SETTINGS}\n[hypotheses.fertility.low]\nfactor = 0.7\n"
    fresh = build_once("short_demo_changed", lambda folder: copy_study(DEMO_STUDY, folder, settings))
    database = shutil.copy(earlier, tmp_path)
    with duckdb.connect(database) as connection:
        connection.execute(edit)
    with pytest.warns(popduck.PopduckWarning, match="your edits to its rows are now in") as said:
        rebuilt = popduck.build(copy_study(DEMO_STUDY, tmp_path, settings), database)
    ours = [str(each.message) for each in said if each.category is popduck.PopduckWarning]
    copies = [re.search(r"now in (\S+)\. ", message)[1] for message in ours]
    assert len(copies) == edit.count(";") + 1
    with duckdb.connect(rebuilt) as connection:
        for copy in copies:
            connection.execute(f"drop table {copy}")
    assert_same(popduck.connect(rebuilt), popduck.connect(fresh))


def test_changed_data_are_read_again(build_once, tmp_path):
    example = DEMO_STUDY.with_name("idescat-shares")
    study = copy_study(example, tmp_path)
    file = study / "data/territories.csv"
    file.write_text(file.read_text("utf-8").replace("Sabadell", "Renamed"), "utf-8")
    database = popduck.build(study, shutil.copy(build_once("example_shares", example), tmp_path))
    assert (
        one(popduck.connect(database), "select name from territories where territory_id = '08187'")
        == "Renamed"
    )


def test_a_mended_vocabulary_is_read_again(tmp_path):
    tables = {
        "territories:territory_id,name,level,parent_id": [("A", "Alfa", "town", "")],
        "population:territory_id,year,sex,population": [("A", 2020, "blip", 10), ("A", 2020, "blop", 30)],
    }
    study = write_study(tmp_path, "", tables)
    (study / "seeds").mkdir()
    for male, female, men in (("blip", "blop", 10), ("blop", "blip", 30)):
        (study / "seeds/sexes.csv").write_text(f"meaning,labels\nmale,{male}\nfemale,{female}\n")
        with popduck.connect(popduck.build(study)) as built:
            assert one(built, "select population from observed_population where sex = 'male'") == men


def test_a_change_to_any_table_changes_a_fingerprint_and_the_order_of_rows_does_not():
    tables = prepare(DEMO_STUDY)

    def prints(changes):
        return fingerprints.of_inputs(tables | changes, "")

    before = prints({})
    assert prints(prepare(DEMO_STUDY)) == before
    assert prints({"population": tables["population"].reverse()}) == before
    for name, table in tables.items():
        assert table.is_empty() or prints({name: table[1:]})["input", name] != before["input", name]


@pytest.mark.parametrize(
    "file", ["profiles.yml", "seeds/vocabulary/sexes.csv", "sql/macros/a.sql", "models/a.py"]
)
def test_a_change_to_the_shipped_project_is_seen(tmp_path, monkeypatch, file):
    monkeypatch.setattr(cache, "PROJECT_DIR", tmp_path)
    before = cache.code_hash()
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text("new")
    assert cache.code_hash() != before
