from typing import Any

from popduck.database.loading import load


def model(dbt: Any, session: Any) -> Any:
    return load(session, dbt.ref("popduck", "input_relations").pl())
