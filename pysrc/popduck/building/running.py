"""Runs the dbt project in this process."""

import json
import os
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner
from threadpoolctl import threadpool_limits

from popduck.building import manifest
from popduck.building.session import Session
from popduck.database import events, udfs
from popduck.errors import PopduckError, Problem
from popduck.inputs.shipped import PROJECT_DIR

_ONE_AT_A_TIME = threading.Lock()
"""dbt keeps its state in globals."""

_ALWAYS = [
    "--target=command",
    "--log-level=none",
    "--log-level-file=none",
    "--no-write-json",
    "--no-partial-parse",
    "--vars={popduck_loaded: true}",
]


def run_dbt(
    session: Session,
    code: str,
    show: Callable[[str], None],
    options: Sequence[str] = (),
    mark: Callable[[Any], None] = lambda _: None,
) -> list[Any]:
    """Run `dbt build` on the inputs stored in the session's file, and return the nodes that it ran.

    Raises PopduckError if a step fails.
    `code` is the `cache.code_hash`. `show` may raise an exception to stop the step that is running. `mark`
    may tag the parsed project's nodes.
    """
    problems: list[Problem] = []

    def on_event(event: Any) -> None:
        line, message = event.data, event.info.msg if event.info.name == "Note" else ""
        if event.info.name == "LogStartLine":
            show(f"{line.index} of {line.total}: {line.node_info.node_name.replace('_', ' ')}")
        elif message.startswith(events.PROGRESS):
            show(message.removeprefix(events.PROGRESS))
        elif message.startswith(events.PROBLEM):
            problems.append(Problem(*json.loads(message.removeprefix(events.PROBLEM))))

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
                parsed = manifest.load(code) or _parse(arguments, code)
                mark(parsed)
                outcome = dbtRunner(parsed, [on_event]).invoke(
                    ["build", "--fail-fast", *arguments, *_ALWAYS, *options]
                )
        finally:
            _close_database()
    if not isinstance(outcome.exception, Exception | None):
        raise KeyboardInterrupt
    if not outcome.success:
        raise PopduckError(problems or _problems(outcome))
    return [result.node for result in outcome.result.results]


def _parse(arguments: list[str], code: str) -> Any:
    outcome = dbtRunner().invoke(["parse", *arguments, *_ALWAYS])
    if not outcome.success:
        raise (
            PopduckError(_problems(outcome))
            if isinstance(outcome.exception, Exception)
            else KeyboardInterrupt
        )
    manifest.keep(outcome.result, code)
    return outcome.result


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


def _close_database() -> None:
    """dbt-duckdb keeps its connection for the next run, which would keep the session in memory."""
    if environment := DuckDBConnectionManager._ENV:
        DuckDBConnectionManager._ENV = None
        environment.close()


def _problems(outcome: Any) -> Iterator[Problem]:
    if outcome.exception:
        yield Problem("", "", f"the build stopped: {outcome.exception}")
        return
    for result in outcome.result.results:
        name = result.node.name
        if result.status == "fail":
            rows = f"{result.failures:,} rows fail" if result.failures > 1 else "a row fails"
            yield Problem("", f"data test {name}", f"{rows}, so nothing was saved. {result.node.description}")
        elif result.status == "error":
            yield Problem("", f"step {name}", f"the build stopped: {result.message}")
