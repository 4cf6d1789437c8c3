"""Runs SQL marts again with other settings, which is quicker than another build."""

import json
import re

import duckdb

from popduck.database.connection import literal
from shared_data import ROOT


def rerun(database, model, **sections):
    """The rows of `model` over a built `database`, with some keys of the study's sections changed."""
    with duckdb.connect() as connection:
        connection.execute(f"attach {literal(str(database))} as built (read_only)")
        connection.execute("use built")
        connection.execute("create temp table study as from popduck_input.study")
        connection.execute(
            "update study set settings = json_merge_patch(settings, ?)", [json.dumps(sections)]
        )
        sql = next((ROOT / "models").rglob(f"{model}.sql")).read_text("utf-8")
        sql = re.sub(r"{{ config\(.*\) }}", "", sql)
        sql = sql.replace("{{ ref('popduck', 'stg_study') }}", "temp.study")
        return connection.sql(re.sub(r"{{ ref\('popduck', '(\w+)'\) }}", r"built.popduck_work.\1", sql)).pl()
