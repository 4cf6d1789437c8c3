"""Whether a study's data can give what it asks for. Each module here checks one part."""

from collections.abc import Iterator

from popduck.errors import Fault
from popduck.inputs.bundle import Inputs
from popduck.inputs.checks import (
    bases,
    builders,
    contradictions,
    controls,
    planning,
    plans,
    regional,
    scenarios,
    shares,
)
from popduck.study import Study


def problems(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Everything that would stop the build of a study that has passed `keys.problems`."""
    for part in (bases, builders, controls, regional, scenarios, contradictions, shares, plans):
        yield from part.check(study, inputs)
    for check in (planning.households, planning.rolls, controls.edition_names, builders.model_life_tables):
        yield from check(study, inputs)
