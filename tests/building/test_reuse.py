"""A rebuild does only what has changed, and gives what a full build gives."""

import shutil

from polars.testing import assert_frame_equal

import popduck
from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, one, rows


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
