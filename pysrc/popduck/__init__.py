"""Population projections for every municipality, by sex and age, in one DuckDB file."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from popduck.errors import Fault, PopduckError, PopduckWarning
from popduck.version import VERSION

if TYPE_CHECKING:
    from popduck import demography
    from popduck.building.checking import check
    from popduck.building.steps import build
    from popduck.database.opening import connect
    from popduck.inputs.single import read
    from popduck.outputs.exporting import export
    from popduck.outputs.freezing import freeze
    from popduck.outputs.report import write_report
    from popduck.outputs.review import write_review

__version__ = VERSION
__all__ = [
    "Fault",
    "PopduckError",
    "PopduckWarning",
    "build",
    "check",
    "connect",
    "demography",
    "export",
    "freeze",
    "read",
    "write_report",
    "write_review",
]

# Imported on first use, so that `popduck --help` does not wait for polars and DuckDB.
_HOMES = {
    "build": "popduck.building.steps",
    "check": "popduck.building.checking",
    "connect": "popduck.database.opening",
    "export": "popduck.outputs.exporting",
    "freeze": "popduck.outputs.freezing",
    "read": "popduck.inputs.single",
    "write_report": "popduck.outputs.report",
    "write_review": "popduck.outputs.review",
}


def __getattr__(name: str) -> Any:
    if name == "demography":
        return import_module("popduck.demography")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'popduck' has no attribute {name!r}")
