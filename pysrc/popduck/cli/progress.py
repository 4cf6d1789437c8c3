"""Shows on standard error what a command is doing."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def showing_progress(start: str = "Starting") -> Iterator[Callable[[str], None]]:
    """A line that says what is being done: redrawn on a terminal, and now and then in a log."""
    logged = monotonic()

    def log(text: str) -> None:
        nonlocal logged
        if monotonic() - logged > _SECONDS_BETWEEN_LINES:
            logged = monotonic()
            print(text, file=sys.stderr, flush=True)

    if not sys.stderr.isatty():
        yield log
        return
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    with _bar(SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)) as bar:
        task = bar.add_task(start)
        yield lambda text: bar.update(task, description=text)


@contextmanager
def showing_downloads() -> Iterator[Callable[[str, int, int | None], None]]:
    """A bar on a terminal. A log gets a line for each request and each wait."""
    from rich.progress import BarColumn, DownloadColumn, TextColumn

    with _bar(TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn()) as bar:
        task = bar.add_task("Connecting", total=None)

        def show(text: str, received: int, expected: int | None) -> None:
            if bar.disable and text != bar.tasks[0].description:
                print(text, file=sys.stderr, flush=True)
            bar.tasks[0].total = expected  # `update` cannot set it back to unknown
            bar.update(task, description=text, completed=received)

        yield show


def _bar(*columns: Any) -> Any:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    return Progress(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    )
