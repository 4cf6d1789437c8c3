"""The steps of a build, in order."""

import gc
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from popduck.building import blank, cache, catalogue, fingerprints, origin, publishing, reuse
from popduck.building.dbt_internals import Due
from popduck.building.running import importing_dbt, run_dbt
from popduck.building.session import BUILT, Session, memory_for, session
from popduck.building.workspace import Workspace
from popduck.database.preparing import checked_tables
from popduck.database.trajectories.size import refuse_if_too_large
from popduck.engine.cluster import executor
from popduck.errors import Fault, PopduckError, PopduckWarning


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """dbt makes millions of small objects, and searching them for cycles takes a fifth of its time."""
    before = gc.get_threshold()
    gc.set_threshold(5_000_000, 20, 100)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@_seldom_collecting()
def build(
    study: origin.Origin,
    out: str | Path | None = None,
    *,
    tables: Mapping[str, Any] | None = None,
    full: bool = False,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Path:
    """Build `study` into the DuckDB file `out`, and return that file's path.

    `study` is a folder, a `.toml` file, a dict with the keys of such a file, or a database to build again.
    `tables` has data frames by the name of an input table, which are read beside any files.
    `out` defaults to a file in the study's folder. What an earlier build left there is reused where it still
    holds, unless `full` is set. With the address of a Dask `scheduler`, its cluster runs the engine.
    `progress` is called with a few words at each step.
    Raises PopduckError, with every problem found, and then leaves any previous database as it was.
    Gives a PopduckWarning for each thing that users had added to that database and that is not as it was.
    """
    show = progress or (lambda _: None)
    target = Path(out) if out is not None else origin.default_database(study)
    if target is None:
        raise PopduckError(Fault("out", "", "a study with no folder needs the name of a database to write."))
    with Workspace(target) as workspace, ExitStack() as preparing:
        preparing.enter_context(importing_dbt())
        show("Reading the study")
        loaded = checked_tables(*origin.read(study, target, tables))
        refuse_if_too_large(loaded, workspace.folder)
        with executor(scheduler):  # a cluster that cannot serve is refused before any model runs
            pass
        code, memory = cache.code_hash(), memory_for(loaded)
        prints = fingerprints.of_inputs(loaded, code)
        with session(workspace.database, memory) as opened:
            reused = reuse.open_earlier(opened, () if full else (workspace.waiting, workspace.target), prints)
            due = _store(opened, loaded, prints, reused, scheduler)
            del loaded  # a large study's take much memory, which the models now need
            preparing.close()
            run_dbt(opened, code, show, due)
            if due is None:
                blank.keep(code, opened)
            show("Saving")
            _record(opened, prints)
        problems = publishing.publish(workspace, show, memory, reused.unedited)
    for problem in problems:
        warnings.warn(str(problem), PopduckWarning, stacklevel=3)
    return target


def _store(
    opened: Session,
    tables: dict[str, pl.DataFrame],
    prints: fingerprints.Prints,
    reused: reuse.Reused,
    scheduler: str | None,
) -> Due | None:
    """Store the inputs that the `reused` database lacks. With none, start from the blank one.

    Returns what is then out of date, or None if there was nothing to start from.
    """
    same, lost, _ = reused
    has_views = bool(same) or blank.start(prints[fingerprints.CODE], opened)
    changed = {name for name in tables if ("input", name) not in same}
    # These have columns that no fingerprint covers: `is_kept`, `scheduler` and `is_demo`.
    marked = fingerprints.kept(tables, same) | {"study": tables["study"]}
    marked["projections"] = marked["projections"].with_columns(scheduler=pl.lit(scheduler, pl.String))
    opened.store({name: tables[name] for name in changed} | marked)
    # `study` is always made, since dbt stores the macros only after it has run a model.
    return Due(changed, lost | {"study"}) if has_views else None


def _record(opened: Session, prints: fingerprints.Prints) -> None:
    """Note in the file what the build made and what it was made from, for the next build to compare."""
    fingerprints.store(opened.connection, prints)  # so that the record lists this table too
    # The SQL of a view or macro reads differently once it has been through the file.
    opened.save()
    opened.close()
    opened.open()
    catalogue.record(opened.connection, BUILT)
    fingerprints.store(opened.connection, prints | fingerprints.of_rows(opened.connection))
    opened.save()
