"""A rebuild does only what has changed, and gives what a full build gives."""

import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import popduck
from popduck.building import manifest
from popduck.building.reuse import with_fingerprints
from popduck.database.preparing import prepare
from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, one, rows, write_study


def test_a_changed_projection_and_those_under_it_are_all_that_is_run_again(demo_database, tmp_path):
    settings = (DEMO_STUDY / "study.toml").read_text("utf-8")
    settings = settings.replace("[projections.province]", "[projections.province]\nhistory_years = 4")
    settings = settings.replace("[projections.regional]", '[projections."it\'s {{ new }}"]')
    study, steps = copy_study(DEMO_STUDY, tmp_path, settings), []
    reused = popduck.connect(
        popduck.build(study, shutil.copy(demo_database, tmp_path), progress=steps.append)
    )
    assert rows(reused, "select projection from popduck_input.projections where is_kept") == [("backtest",)]
    assert not [step for step in steps if step.endswith((": single ages", ": estimate runs"))]

    full = popduck.connect(popduck.build(study, tmp_path / "full.duckdb"))
    tables = (
        "select table_name from information_schema.tables where table_schema "
        "= 'main' and table_catalog = 'popduck'"
    )
    for (table,) in rows(full, tables):
        query = f"from {table} order by all"
        assert_frame_equal(reused.sql(query).pl(), full.sql(query).pl(), rel_tol=1e-9, abs_tol=1e-7)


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

    def fingerprints(changes):
        return set(with_fingerprints(tables | changes)["fingerprints"].filter(pl.col("name") != "*").rows())

    before = fingerprints({})
    assert fingerprints(prepare(DEMO_STUDY)) == before
    assert fingerprints({"population": tables["population"].reverse()}) == before
    for name, table in tables.items():
        assert table.is_empty() or fingerprints({name: table[1:]}) != before, name


@pytest.mark.parametrize(
    "file", ["profiles.yml", "seeds/vocabulary/sexes.csv", "sql/macros/a.sql", "models/a.py"]
)
def test_a_change_to_the_shipped_project_is_seen(tmp_path, monkeypatch, file):
    monkeypatch.setattr(manifest, "PROJECT_DIR", tmp_path)
    before = manifest.project_hash()
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text("new")
    assert manifest.project_hash() != before
