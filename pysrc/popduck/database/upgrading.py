"""Lets a database of an earlier release be read like one of this release. The file is not changed.

When the report or an export comes to need a new table or column of `main`, add what stands in for it here.
"""

import duckdb

from popduck.inputs.shipped import PROJECT_DIR

_CITATION = r"^Downloaded on (.*?) from (.*?)(?:, and changed since)?\.$"
_CITED = f"regexp_extract(message, '{_CITATION}', ['date', 'address'])"
_WORDING = "if(ends_with(message, ', and changed since.'), 'download-changed', 'download')"
_RANGES = [f"{count}_{end}_80" for count in ("households", "dwellings_needed") for end in ("lower", "upper")]
_COLUMNS = {
    "projected_dwellings": dict.fromkeys(_RANGES, "null::double"),
    "study": {"reference_day": "'01-01'"},
    "assumption_sources": {"migration_reverts": "false"},
    "data_quality": {
        "scenario": "null::varchar",
        "figures": f"if(kind = 'download', to_json(struct_insert({_CITED}, wording := {_WORDING})), null)",
    },
}
"""Columns that were added to a table, with their value in a file that lacks them."""

_KEYS = "'' as projection, '' as scenario, '' as territory_id, 0 as year"
_TABLES = {
    "territory_boundaries": "'' as territory_id",
    "projection_quantiles": f"{_KEYS}, '' as measure, 0 as p10, 0 as p90",
    "projected_dwellings": f"{_KEYS}, "
    + ", ".join(
        f"0 as {name}" for name in ("households", "dwellings_needed", "dwellings", "new_dwellings", *_RANGES)
    ),
    "assumption_checks": f"{_KEYS}, '' as measure, 0 as asked, 0 as applied, true as is_met",
    "editions": "'' as edition, current_date as frozen_on",
    "revisions": f"{_KEYS}, '' as edition, 0 as before, 0 as base, 0 as fertility, 0 as mortality,"
    " 0 as migration, 0 as other",
    "projected_households": f"{_KEYS}, '' as age, '' as kind, 0 as households",
    "projected_rolls": f"{_KEYS}, '' as school_id, 0 as grade, 0 as pupils",
    "school_places": f"{_KEYS}, '' as school_id, '' as name, 0 as pupils, 0 as lower_80, 0 as upper_80,"
    " 0 as capacity, 0 as chance_over_capacity",
}
"""Tables that were added, with the columns that are read. In a file that lacks one, it is empty."""


def upgrade(connection: duckdb.DuckDBPyConnection, read_only: bool) -> None:
    """Give the file attached as `popduck` what it lacks, as temporary views and macros.

    A connection that may write gets no views, which would hide the tables that it means to change.
    """
    listed = "select table_name, list(column_name) from duckdb_columns() where schema_name = 'main'"
    stored = dict(connection.sql(f"{listed} and database_name = current_database() group by all").fetchall())
    check = (PROJECT_DIR / "sql/database/05_territory_fault.sql").read_text("utf-8")
    connection.execute(check.replace("macro popduck_work.", "temp macro "))
    views = {table: f"{columns} where false" for table, columns in _TABLES.items() if table not in stored}
    for table, columns in _COLUMNS.items():
        lacking = columns.keys() - stored.get(table, columns)
        if added := [f"{value} as {name}" for name, value in columns.items() if name in lacking]:
            views[table] = f"*, {', '.join(added)} from popduck.main.{table}"
    for table, query in views.items() if read_only else ():
        connection.execute(f"create temp view {table} as select {query}")
