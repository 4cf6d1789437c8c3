"""Whether a study's data can give what it asks for. Each module here checks one part."""

from collections.abc import Iterator

from popduck.errors import Fault
from popduck.inputs.bundle import Inputs
from popduck.inputs.checks import (
    bases,
    builders,
    contradictions,
    controls,
    editions,
    households,
    model_life_tables,
    plans,
    regional,
    scenarios,
    schools,
    shares,
)
from popduck.study import Study


def problems(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Everything that would stop the build of a study that has passed `keys.problems`."""
    of_projections = (bases, builders, controls, regional, scenarios, contradictions)
    for part in (*of_projections, shares, plans, households, schools, editions, model_life_tables):
        yield from part.check(study, inputs)
