"""All that relies on how dbt works inside. Any new version of dbt may change these names."""

import pickle
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Due:
    """What is out of date: all that follows from the `changed` input tables, and the `lost` models."""

    changed: Collection[str]
    lost: Collection[str] = ()

    def tag(self, manifest: Any) -> None:
        """Give those nodes the tag `due`. dbt selects a tag far more quickly than a list of names.

        A view is out of date only if it is lost.
        """
        manifest.build_parent_and_child_maps()
        waiting = [key for key, source in manifest.sources.items() if source.name in self.changed]
        stale: set[str] = set()
        while waiting:
            children = set(manifest.child_map[waiting.pop()]) - stale
            stale |= children
            waiting += children
        for key, node in manifest.nodes.items():
            if node.name in self.lost or (key in stale and not node.config.materialized.endswith("view")):
                node.tags = [*node.tags, "due"]


def pickled(manifest: Any) -> bytes:
    """A parsed project, as bytes for `pickle.loads`."""
    # dbt unpickles its indexes into each other's places. It makes them again if they are missing.
    vars(manifest).update({name: None for name in vars(manifest) if name.endswith("_lookup")})
    return pickle.dumps(manifest)


def close_database() -> None:
    """dbt-duckdb keeps its connection for the next run, which would keep the session in memory."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    if environment := DuckDBConnectionManager._ENV:
        DuckDBConnectionManager._ENV = None
        environment.close()
