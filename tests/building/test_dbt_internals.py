"""The private names of dbt that popduck uses still do what it needs. Run this first after upgrading dbt."""

import pickle

import pytest
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner

from popduck.building import dbt_internals
from popduck.building.dbt_internals import Due

pytestmark = pytest.mark.slow

PROJECT = {
    "dbt_project.yml": "{name: toy, profile: toy, models: {+materialized: table},"
    " flags: {send_anonymous_usage_stats: false}}",
    "profiles.yml": "toy: {target: one, outputs: {one: {type: duckdb, path: ':memory:'}}}",
    "models/sources.yml": "sources: [{name: given, tables: [{name: births}, {name: deaths}]}]",
    "models/births_view.sql": "{{ config(materialized='view') }} select 1 -- {{ source('given', 'births') }}",
    "models/births_table.sql": "select 1 as one -- {{ ref('births_view') }}",
    "models/deaths_table.sql": "select 1 -- {{ source('given', 'deaths') }}",
}


@pytest.fixture
def dbt(tmp_path):
    """Runs a command on a small project, as a build does: from a manifest that has been through the cache."""
    (tmp_path / "models").mkdir()
    for name, text in PROJECT.items():
        (tmp_path / name).write_text(text)
    flags = [f"--project-dir={tmp_path}", f"--profiles-dir={tmp_path}", "--log-level=none"]
    cached = dbt_internals.pickled(dbtRunner().invoke(["parse", *flags]).result)

    def run(due):
        due.tag(manifest := pickle.loads(cached))
        outcome = dbtRunner(manifest).invoke(["build", "--select=tag:due", *flags])
        assert outcome.success, outcome.exception
        return {result.node.name for result in outcome.result.results}

    yield run
    dbt_internals.close_database()


def test_the_tables_that_follow_from_a_change_are_run_and_a_view_only_if_it_is_lost(dbt):
    assert dbt(Due(changed=["births"])) == {"births_table"}
    assert dbt(Due(changed=["deaths"], lost=["births_view"])) == {"deaths_table", "births_view"}


def test_dbt_lets_go_of_its_database(dbt):
    dbt(Due(changed=["births"]))
    kept = DuckDBConnectionManager._ENV
    assert kept.conn is not None
    dbt_internals.close_database()
    assert (DuckDBConnectionManager._ENV, kept.conn) == (None, None)
