"""Whether a study's data can give what it asks for. Each module here has a `check` of one part."""

import pkgutil
from collections.abc import Iterator
from importlib import import_module

from popduck.errors import Problem
from popduck.inputs.bundle import Inputs
from popduck.study import Study


def problems(study: Study, inputs: Inputs) -> Iterator[Problem]:
    """Everything that would stop the build."""
    for module in pkgutil.iter_modules(__path__):
        if not module.name.startswith("_"):
            yield from import_module(f"{__name__}.{module.name}").check(study, inputs)
