from typing import Any

from popduck.database.projection.runs import run


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="per_projection", meta={"by_scenario": ["projection", "scenario"]})
    due = dbt.ref("popduck", "stg_hypotheses").filter("not is_kept")
    projections, inputs = dbt.ref("popduck", "stg_projections"), dbt.ref("popduck", "problem_inputs")
    return run(session, inputs, due.pl(), projections.pl())
