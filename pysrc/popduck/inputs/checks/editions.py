"""Whether each edition can stand beside the study's other series."""

from collections.abc import Iterator

from popduck.errors import Fault
from popduck.inputs import editions
from popduck.inputs.bundle import Inputs
from popduck.study import Study
from popduck.study.projections import OBSERVED


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """No two series may share a name."""
    taken = {OBSERVED, *study.projections, *study.estimates}
    taken.update(
        *(
            rows["projection"].unique()
            for rows in inputs.tables.values()
            if "scenario" in rows and "projection" in rows
        )
    )
    for name in sorted(taken.intersection(inputs.editions[editions.LIST]["edition"])):
        cause = f"another series is called {name!r} too. Rename that one, or this file."
        yield Fault(f"{editions.FOLDER}/{name}.parquet", "", cause)
