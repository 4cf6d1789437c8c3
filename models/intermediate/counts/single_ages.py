from typing import Any

from popduck.database.single_ages import single_ages


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="popduck_table")
    counts = dbt.ref("popduck", "counts").filter("measure = 'population' and age_from is not null")
    contributors = dbt.ref("popduck", "contributors").filter("measure = 'population' and has_age")
    partial = dbt.ref("popduck", "places").filter("partial")
    return single_ages(
        counts.select("source, year, territory_id, sex, subgroup, age_from, age_to, value, is_summed").pl(),
        dbt.ref("popduck", "lineage").pl(),
        partial.pl()["territory_id"].to_list(),
        contributors.select("source, year, territory_id, ancestor_id, share").pl(),
    )
