"""What is left to do once a study has been stored. It passes between processes, so it holds no tables."""

from dataclasses import dataclass, field

from popduck.building.clients import Stamp

Prints = dict[tuple[str, str], str]
"""Fingerprints: hashes of what a build was made from and of what it made, by kind and name."""

CODE = ("code", "")
"""The key of the fingerprint of popduck's own code."""


@dataclass(frozen=True)
class Start:
    """How the database that a build starts from, an earlier build or a blank one, differs from the study.

    `changed` names the input tables to store again, and `lost` the tables and views that users dropped or
    edited. `same` has the keys of the fingerprints that have not changed. If users added nothing to the
    earlier file, `untouched` is its `clients.stamp`; otherwise it is None.
    """

    changed: list[str]
    same: set[tuple[str, str]]
    lost: set[str] = field(default_factory=set)
    untouched: Stamp | None = None

    @property
    def is_blank(self) -> bool:
        """Whether the build starts from the blank database.

        An earlier build is reused only if some of its fingerprints are the same. The blank one has none.
        """
        return not self.same


@dataclass(frozen=True)
class Plan:
    """What the first half of a build tells the second.

    If there was no database to start from, `start` is None and every model is run. `unused` names the models
    that are sure to be empty for this study, and `memory` is the limit to give DuckDB.
    """

    prints: Prints
    start: Start | None
    unused: list[str]
    memory: str

    @property
    def code(self) -> str:
        """The `cache.code_hash` of this build."""
        return self.prints[CODE]
