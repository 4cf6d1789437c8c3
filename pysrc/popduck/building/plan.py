"""What is left to do once a study has been stored. It passes between processes, so it holds no tables."""

from dataclasses import dataclass, field

from popduck.building.clients import Stamp

Prints = dict[tuple[str, str], str]
"""Hashes by kind and name."""


@dataclass(frozen=True)
class Start:
    """What a database that has all of popduck's relations lacks of the build that is wanted.

    `changed` inputs are to be loaded, and `lost` tables and views to be made again. `same` has the keys of
    the fingerprints that still hold. `untouched` is the stamp of the earlier file, if users added nothing.
    """

    changed: list[str]
    same: set[tuple[str, str]]
    lost: set[str] = field(default_factory=set)
    untouched: Stamp | None = None


@dataclass(frozen=True)
class Plan:
    """With no `start`, every model is to be made. `memory` is DuckDB's limit."""

    code: str
    prints: Prints
    start: Start | None
    unused: list[str]
    memory: str
