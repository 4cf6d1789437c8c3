"""Keeps dbt's parsed project between builds, which saves a few seconds each time.

dbt's own partial parsing starts afresh whenever the database's address changes, as it does in every build.
"""

import pickle
import re
from collections.abc import Collection, Iterable
from pathlib import PurePath
from typing import Any

from popduck.building import cache

_SUFFIX = ".manifest"
_JINJA = re.compile(r"{[{%#]")
_NEVER_CALLED = {"clone", "functions", "incremental_strategy", "materialized_view", "snapshots", "utils"}
"""Folders of dbt's own macros that popduck does not use. Each macro in the manifest slows every model."""

DUE = ["--select", "tag:due", "--indirect-selection=empty"]
"""The options that select what `mark_due` has marked. dbt takes far longer over a list of names."""


def load(code: str) -> Any:
    """The manifest kept for this code, or None."""
    try:
        return pickle.loads(cache.file(code, _SUFFIX).read_bytes())
    except Exception:  # whatever is wrong with the file, parsing again puts it right
        return None


def keep(manifest: Any, code: str) -> None:
    """Store a freshly parsed manifest, less what a build does not read."""
    manifest.disabled, manifest.files, manifest.docs = {}, {}, {}
    for key, macro in list(manifest.macros.items()):
        if macro.package_name != "popduck" and _NEVER_CALLED & set(PurePath(macro.path).parts):
            del manifest.macros[key]
    # dbt unpickles its indexes into each other's places. It makes them again if they are missing.
    vars(manifest).update({name: None for name in vars(manifest) if name.endswith("_lookup")})
    # A pickle is quicker to read than dbt's own format.
    cache.keep(code, _SUFFIX, lambda file: file.write_bytes(pickle.dumps(manifest)))


def keep_rendered(nodes: Iterable[Any], code: str) -> None:
    """In the cached manifest, replace the Jinja of these nodes by the SQL that dbt has just rendered from it.

    That SQL is the same for every study, so later builds need not render it.
    """
    if kept := load(code):
        for node in nodes:
            if (
                node.resource_type in ("model", "test")
                and node.language == "sql"
                and not _JINJA.search(node.compiled_code)
            ):
                kept.nodes[node.unique_id].raw_code = node.compiled_code
        keep(kept, code)


def mark_due(manifest: Any, changed: Collection[str], lost: Collection[str], unused: Collection[str]) -> None:
    """Mark the `lost` models, and the tables and tests that follow from the `changed` inputs.

    A view is never out of date, and an `unused` model stays empty.
    """
    manifest.build_parent_and_child_maps()
    waiting = [key for key, source in manifest.sources.items() if source.name in changed]
    stale: set[str] = set()
    while waiting:
        children = set(manifest.child_map[waiting.pop()]) - stale
        stale |= children
        waiting += children
    for key, node in manifest.nodes.items():
        if node.name in lost or (
            key in stale and node.name not in unused and node.config.materialized != "view"
        ):
            node.tags = [*node.tags, "due"]
