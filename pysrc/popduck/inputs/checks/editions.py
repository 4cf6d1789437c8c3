"""Whether each edition can stand beside the study's other series."""

from collections.abc import Iterator

from popduck.errors import Fault
from popduck.inputs import editions
from popduck.inputs.bundle import Inputs
from popduck.inputs.tables import TABLES
from popduck.study import Study
from popduck.study.projections import OBSERVED


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """No two series may share a name."""
    taken = {OBSERVED, *study.projections, *study.estimates}
    for table in TABLES.values():
        if table.published:
            taken.update(inputs.tables[table.name]["projection"].unique())
    for name in sorted(taken.intersection(inputs.editions[editions.LIST]["edition"])):
        cause = f"another series is called {name!r} too. Rename that one, or this file."
        yield Fault(f"{editions.FOLDER}/{name}.parquet", "", cause)
