"""What several commands have in common."""

import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from popduck.errors import PopduckWarning

StudyArgument = Annotated[
    Path,
    typer.Argument(help="A study's folder, its .toml file, or its database."),
]
DatabaseArgument = Annotated[Path, typer.Argument(help="A database made by `popduck build` or by dbt.")]
TerritoryOption = Annotated[
    list[str] | None, typer.Option(help="A territory's id or name, with all that is in it. May be repeated.")
]
LevelOption = Annotated[list[str] | None, typer.Option(help="A level to keep. May be repeated.")]
ProjectionOption = Annotated[
    list[str] | None, typer.Option(help="A projection, estimate or other series to keep. May be repeated.")
]
ScenarioOption = Annotated[list[str] | None, typer.Option(help="A scenario to keep. May be repeated.")]
LanguageOption = Annotated[str, typer.Option("--language", "--lang", help="en, es, ca or gl.")]
AuthorOption = Annotated[str | None, typer.Option(help="The person or office to name as its author.")]
ServerOption = Annotated[
    str | None, typer.Option(help="A server to ask instead of the office's, such as a mirror.")
]


def as_pairs(pairs: list[str], flag: str) -> dict[str, str]:
    """The values of a flag that takes NAME=VALUE."""
    if any("=" not in pair for pair in pairs):
        raise typer.BadParameter("write it as NAME=VALUE.", param_hint=f"--{flag}")
    return dict(pair.rsplit("=", 1) for pair in pairs)


@contextmanager
def showing_downloads() -> Iterator[Callable[[str, int, int | None], None]]:
    """A bar on a terminal's stderr. A log gets a line for each request and each wait."""
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

    console, last = Console(stderr=True), ""
    columns = TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        bar.add_task("Connecting", total=None)

        def show(text: str, received: int, expected: int | None) -> None:
            nonlocal last
            bar.tasks[0].total = expected  # `update` cannot set it back to unknown
            bar.update(bar.task_ids[0], description=text, completed=received)
            if not console.is_terminal and text != last:
                print(last := text, file=sys.stderr, flush=True)

        yield show


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """A line on stderr that says what is being done: redrawn on a terminal, and now and then in a log."""
    from time import monotonic

    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    logged = monotonic()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting")

        def show(text: str) -> None:
            nonlocal logged
            bar.update(task, description=text)
            if not console.is_terminal and monotonic() - logged > 5:
                logged = monotonic()
                print(text, file=sys.stderr, flush=True)

        yield show


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print popduck's warnings at the end, without the line of code that gave them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PopduckWarning)
        yield
    for one in caught:
        if one.category is PopduckWarning:
            print(f"warning: {one.message}", file=sys.stderr)
        else:
            warnings.showwarning(one.message, one.category, one.filename, one.lineno)


def build_database(study: Path, out: Path | None, full: bool = False, scheduler: str | None = None) -> Path:
    """Build with progress shown. Ctrl-C, or a request to terminate, stops the build and tidies up."""
    is_stopping = False

    def stop(*_: object) -> None:
        nonlocal is_stopping
        if not is_stopping:
            is_stopping = True
            raise KeyboardInterrupt

    def show_or_stop(text: str) -> None:
        if is_stopping:  # a signal reaches only the main thread, and this reaches the one that is working
            raise InterruptedError("the build was interrupted")
        show(text)

    for request in (signal.SIGINT, signal.SIGTERM):
        signal.signal(request, stop)
    try:
        with _plain_warnings(), showing_progress() as show:
            from popduck.building.steps import build

            return build(study, out, full=full, scheduler=scheduler, progress=show_or_stop)
    except (KeyboardInterrupt, Exception):
        if not is_stopping:
            raise
        print("Stopped. Any previous database is as it was.", file=sys.stderr)
        raise typer.Exit(130) from None
