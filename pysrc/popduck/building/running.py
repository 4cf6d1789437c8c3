"""Runs the dbt project in this process."""

import json
import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from threadpoolctl import threadpool_limits

from popduck.building import cache, dbt_internals
from popduck.building.session import Session
from popduck.database import events, udfs
from popduck.errors import Fault, PopduckError
from popduck.inputs.shipped import PROJECT_DIR

_ONE_AT_A_TIME = threading.Lock()
"""dbt keeps its state in globals."""

_ALWAYS = [
    "--target=command",
    "--log-level=none",
    "--log-level-file=none",
    "--no-write-json",
    "--no-partial-parse",
    "--no-populate-cache",
    "--use-fast-test-edges",
    "--vars={popduck_loaded: true}",
]
_MANIFEST = ".manifest"


@contextmanager
def importing_dbt() -> Iterator[None]:
    """Import dbt meanwhile, on another thread. That takes as long as reading and storing a million rows."""
    with ThreadPoolExecutor(1) as pool:
        pool.map(import_module, ["dbt.cli.main", "dbt.adapters.duckdb"])
        yield


def run_dbt(
    session: Session,
    code: str,
    show: Callable[[str], None],
    due: dbt_internals.Due | None,
    only: Sequence[str] = (),
) -> None:
    """Run `dbt build` on the inputs stored in the session's file. Raises PopduckError if a step fails.

    It runs what is `due`, or with None everything. With `only`, it keeps to those models and what they read,
    and runs no tests. `code` is the `cache.code_hash`. `show` may raise an exception to stop a step.
    """
    problems: list[Fault] = []

    def on_event(event: Any) -> None:
        line, message = event.data, event.info.msg if event.info.name == "Note" else ""
        if event.info.name == "LogStartLine":
            show(f"{line.index} of {line.total}: {line.node_info.node_name.replace('_', ' ')}")
        elif message.startswith(events.PROGRESS):
            show(message.removeprefix(events.PROGRESS))
        elif message.startswith(events.PROBLEM):
            problems.append(Fault(*json.loads(message.removeprefix(events.PROBLEM))))

    udfs.register(session.connection)
    with _ONE_AT_A_TIME, tempfile.TemporaryDirectory(prefix="popduck-") as scratch:
        folders = {"project-dir": PROJECT_DIR, "profiles-dir": PROJECT_DIR, "target-path": scratch}
        arguments = [f"--{name}={path}" for name, path in (folders | {"log-path": scratch}).items()]
        try:
            with (
                _environment(POPDUCK_SESSION=session.address),
                # The build's own threads fill the cores, and BLAS's would spin between its small products.
                threadpool_limits(1, "blas"),
            ):
                parsed = _parsed(arguments, code)
                if due:
                    due.tag(parsed)
                outcome = _invoke(
                    ["build", "--fail-fast", *arguments, *_selection(due, only)], parsed, [on_event]
                )
        finally:
            dbt_internals.close_database()
    _require_success(outcome, problems)


def _invoke(command: list[str], *manifest_and_callbacks: Any) -> Any:
    from dbt.cli.main import dbtRunner  # see `importing_dbt`

    return dbtRunner(*manifest_and_callbacks).invoke([*command, *_ALWAYS])


def _selection(due: dbt_internals.Due | None, only: Sequence[str]) -> list[str]:
    if only:
        wanted = (f"tag:due,+{model}" if due else f"+{model}" for model in only)
        return ["--select", *wanted, "--exclude-resource-type=test"]
    return ["--select", "tag:due", "--indirect-selection=empty"] if due else []


def _parsed(arguments: list[str], code: str) -> Any:
    """dbt's manifest of the project. Parsing takes as long as a small build, so the result is cached.

    dbt's own partial parsing starts afresh whenever the database's address changes, which is every build.
    """
    with suppress(Exception):  # whatever is wrong with the file, parsing again puts it right
        return pickle.loads(cache.file(code, _MANIFEST).read_bytes())
    outcome = _invoke(["parse", *arguments])
    _require_success(outcome)
    cache.keep(code, _MANIFEST, lambda file: file.write_bytes(dbt_internals.pickled(outcome.result)))
    return outcome.result


def _require_success(outcome: Any, reported: Sequence[Fault] = ()) -> None:
    if not isinstance(outcome.exception, Exception | None):
        raise KeyboardInterrupt
    if not outcome.success:
        raise PopduckError(reported or _problems(outcome))


@contextmanager
def _environment(**settings: str) -> Iterator[None]:
    """Set variables for a while, and hide those meant for the user's own dbt projects."""
    before = {
        name: value for name, value in os.environ.items() if name.startswith("DBT_") or name in settings
    }
    for name in before:
        del os.environ[name]
    os.environ.update(settings)
    try:
        yield
    finally:
        for name in settings:
            del os.environ[name]
        os.environ.update(before)


def _problems(outcome: Any) -> Iterator[Fault]:
    if outcome.exception:
        yield Fault("", "", f"the build stopped: {outcome.exception}")
        return
    for result in outcome.result.results:
        name = result.node.name
        if result.status == "fail":
            rows = f"{result.failures:,} rows fail" if result.failures > 1 else "a row fails"
            yield Fault("", f"data test {name}", f"{rows}, so nothing was saved. {result.node.description}")
        elif result.status == "error":
            yield Fault("", f"step {name}", f"the build stopped: {result.message}")
