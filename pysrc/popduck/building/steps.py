"""The steps of a build, in order."""

import gc
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

from popduck.building.helper import helper
from popduck.errors import PopduckWarning

# These are names and not imports, so that the second process can start before this one imports anything slow.
_STORE = "popduck.building.storing:store_study"
_NEEDED_NEXT = ("popduck.building.filling", "popduck.database.projection.runs", "pyarrow.dataset")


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
    study: str | Path,
    out: str | Path | None,
    full: bool,
    scheduler: str | None,
    show: Callable[[str], None],
    *,
    read_apart: bool,
) -> Path:
    """As `popduck.build`. With `read_apart`, a second process stores the study while this one imports dbt.

    Only the command asks for that. A program that calls `popduck.build` pays for the import just once, and if
    Python is embedded in it, there may be no interpreter to start.
    """
    show("Reading the study")
    with helper(_STORE) if read_apart else nullcontext(resolve_name(_STORE)) as store_study:
        from popduck.building.workspace import Workspace

        target = Path(out) if out is not None else default_database(study)
        with Workspace(target) as workspace:
            with ThreadPoolExecutor(1) as pool:
                pool.map(import_module, _NEEDED_NEXT)
                earlier = () if full else (workspace.waiting, workspace.target)
                plan = store_study(study, workspace.database, earlier, scheduler)
            from popduck.building import filling, publishing
            from popduck.engine.cluster import executor

            with executor(scheduler):  # a cluster that cannot serve is refused before any model runs
                pass
            filling.fill(workspace.database, plan, show)
            problems = publishing.publish(workspace, show, plan.memory, plan.start and plan.start.untouched)
    for problem in problems:
        warnings.warn(str(problem), PopduckWarning, stacklevel=4)
    return target


def default_database(study: str | Path) -> Path:
    """Beside the study file, named after it, or after its folder if it is `study.toml`."""
    from popduck.study.loading import study_file

    file = study_file(study)
    name = file.resolve().parent.name if file.stem == "study" else file.stem
    return file.with_name(f"{name or 'study'}.duckdb")
