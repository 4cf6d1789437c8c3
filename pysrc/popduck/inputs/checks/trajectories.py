"""Whether the projections that ask for trajectories have ages to draw them on."""

from collections.abc import Iterator

from popduck.errors import Problem
from popduck.inputs.bundle import Inputs
from popduck.inputs.projections import BY_AGE
from popduck.study import Study


def check(study: Study, inputs: Inputs) -> Iterator[Problem]:
    """An estimate always has ages."""
    for name, spec in study.projections.items():
        if spec.trajectories and (spec.source or study.source) not in study.estimates:
            counted = inputs.tree.stocks.filter(BY_AGE, year=spec.base_year)["territory_id"].unique()
            if inputs.tree.above(counted).isdisjoint(inputs.tree.at(spec.level)):
                cause = f"trajectories need the population of {spec.base_year} by age."
                yield study.problem(f"projections.{name}.trajectories", cause)
