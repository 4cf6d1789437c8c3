from typing import Any

from popduck.database.notes import worded


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    found = [
        dbt.ref("popduck", "history_notes"),
        dbt.ref("popduck", "change_notes"),
        dbt.ref("popduck", "projection_notes"),
        dbt.ref("popduck", "rate_notes"),
        dbt.ref("popduck", "migration_notes"),
        dbt.ref("popduck", "replacement_notes"),
        dbt.ref("popduck", "assumption_notes"),
        dbt.ref("popduck", "housing_notes"),
        dbt.ref("popduck", "development_notes"),
        dbt.ref("popduck", "planning_notes"),
        dbt.ref("popduck", "special_notes"),
        dbt.ref("popduck", "estimate_notes"),
    ]
    return worded(relation.pl() for relation in found)
