from typing import Any

from popduck.database.schools import SchoolTables, school_runs


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection")
    runs, widths = dbt.ref("popduck", "runs"), dbt.ref("popduck", "range_widths")
    tables = SchoolTables.fetch(
        projections=dbt.ref("popduck", "stg_projections").filter("not is_kept"),
        schools=dbt.ref("popduck", "school_territories"),
        rolls=dbt.ref("popduck", "stg_school_rolls").select("school_id, year, grade, pupils"),
        planned=dbt.ref("popduck", "planned_years"),
    )
    study, stocks = dbt.ref("popduck", "stg_study"), dbt.ref("popduck", "projection_stocks")
    return school_runs(tables, study.pl(), stocks, runs, widths)
