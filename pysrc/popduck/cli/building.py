"""The commands that run a study."""

import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from popduck.cli.progress import showing_progress
from popduck.errors import PopduckWarning
from popduck.inputs.shipped import DEMO_STUDY

StudyArgument = Annotated[Path, Argument(help="A study's folder, its .toml file, or its database.")]
_HEADINGS = {
    "rank": "",
    "method": "Method",
    "origins": "From",
    "years_ahead": "Years",
    "against_auto": "Against auto",
    "median_absolute_error": "Median",
    "half_trend": "Half trend",
    "p90_absolute_error": "90th",
    "median_bias": "Bias",
    "median_age_structure_error": "Ages",
    "coverage_80": "In 80%",
    "range_score": "Range score",
}


def check(study: StudyArgument) -> None:
    """Validate a study and its data without building."""
    from popduck.building import checking
    from popduck.inputs.readers.findings import in_brief
    from popduck.words.notes import Note

    with showing_progress("Reading and checking the study"):
        notes = checking.check(study)
    for line in in_brief(map(Note._make, notes.rows())):
        print(line)
    print(f"{study} can be built.")


def build(
    study: StudyArgument,
    out: Annotated[Path | None, Option(help="The database to write. By default, the study's own.")] = None,
    full: Annotated[bool, Option("--full", help="Reuse nothing from the previous database.")] = False,
    scheduler: Annotated[
        str | None, Option(help="The address of a Dask scheduler to run the engine on.")
    ] = None,
) -> None:
    """Build a study's database."""
    database = _built(study, out, full, scheduler)
    from popduck.outputs.summary import summary

    print(*summary(database), sep="\n")


def demo(out: Annotated[Path, Option(help="The database to write.")] = Path("demo.duckdb")) -> None:
    """Build the bundled example, a fictional region, and say what to open next."""
    build(DEMO_STUDY, out)


def backtest(
    study: StudyArgument,
    level: Annotated[str | None, Option(help="The level to project. By default, the most numerous.")] = None,
    years: Annotated[int | None, Option(min=1, help="Years ahead. By default, about 5.")] = None,
    origin: Annotated[
        list[int] | None, Option(help="A base year; may be repeated. By default, up to three.")
    ] = None,
    control: Annotated[
        bool, Option(help="Give the methods each parent's observed figures, which a forecast never has.")
    ] = False,
) -> None:
    """Rank the methods by how they would have done from past years. The table is CSV when piped."""
    from rich.console import Console
    from rich.table import Table

    with showing_progress() as show:
        from popduck.building.backtesting import backtest as ranked

        league = ranked(study, level=level, years=years, origins=origin or (), control=control, progress=show)
    if not sys.stdout.isatty():
        print(league.write_csv(float_precision=3), end="")
        return
    caption = (
        "Ranked by the median error as a multiple of auto's. Errors are in percent. Half trend is the"
        " median error of a simple rule, which a method should beat. A lower range score is better."
    )
    table = Table(*_HEADINGS.values(), box=None, padding=(0, 1, 0, 0), caption=caption)
    table.columns[1].no_wrap = True
    for column in table.columns[3:]:
        column.justify = "right"
    for row in league.select(*_HEADINGS).rows():
        table.add_row(*(f"{cell:.2f}" if isinstance(cell, float) else str(cell or "") for cell in row))
    Console().print(table)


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


def _built(study: Path, out: Path | None, full: bool, scheduler: str | None) -> Path:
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
            from popduck.building import steps

            return steps.build(study, out, full=full, scheduler=scheduler, progress=show_or_stop)
    except (KeyboardInterrupt, Exception):
        if not is_stopping:
            raise
        print("Stopped. Any previous database is as it was.", file=sys.stderr)
        raise typer.Exit(130) from None
