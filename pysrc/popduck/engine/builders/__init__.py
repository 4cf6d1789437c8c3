"""Builders turn a study's history into assumptions. To add one, write a module and list it below."""

from popduck.engine.builders import default, idescat, ieex, ine
from popduck.engine.builders.declaration import Builder, FertilityBuilder, MigrationBuilder, MortalityBuilder
from popduck.study.projections import Projection
from popduck.study.scenarios import COMPONENTS, Component

_DECLARED = (*default.BUILDERS, *idescat.BUILDERS, *ieex.BUILDERS, *ine.BUILDERS)

FERTILITY = {builder.name: builder for builder in _DECLARED if isinstance(builder, FertilityBuilder)}
MORTALITY = {builder.name: builder for builder in _DECLARED if isinstance(builder, MortalityBuilder)}
MIGRATION = {builder.name: builder for builder in _DECLARED if isinstance(builder, MigrationBuilder)}
BUILDERS: dict[Component, dict[str, Builder]] = {
    "fertility": {**FERTILITY},
    "mortality": {**MORTALITY},
    "migration": {**MIGRATION},
}


def builders_of(spec: Projection) -> dict[Component, Builder]:
    """The builder that a projection names for each component."""
    return {component: BUILDERS[component][getattr(spec, component)] for component in COMPONENTS}
