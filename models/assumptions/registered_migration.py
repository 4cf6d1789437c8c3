from typing import Any

from popduck.stages.registered_migration import registered_migration


def model(dbt: Any, session: Any) -> Any:
    return registered_migration(
        dbt.source("input", "projections").pl(),
        dbt.ref("migration_methods").pl(),
        dbt.ref("projection_territories").pl(),
        dbt.ref("recent_migration").pl(),
        dbt.ref("projection_stocks"),
    )
