"""`popduck backtest`."""

import sys
from typing import Annotated

import typer

from popduck.cli._shared import StudyArgument, showing_progress

_HEADINGS = ("", "Method", "From", "Years", "× auto", "Median", "Mean", "90th", "Bias", "Ages", "In 80%")


def command(
    study: StudyArgument,
    level: Annotated[
        str | None, typer.Option(help="The level to project. By default, the most numerous.")
    ] = None,
    years: Annotated[int | None, typer.Option(min=1, help="Years ahead. By default, about 5.")] = None,
    origin: Annotated[
        list[int] | None, typer.Option(help="A base year; may be repeated. By default, up to three.")
    ] = None,
    control: Annotated[bool, typer.Option(help="Give the methods each parent's observed figures.")] = True,
) -> None:
    """Rank the methods by how they would have done from past years. The table is CSV when piped."""
    from rich.console import Console
    from rich.table import Table

    with showing_progress() as show:
        from popduck.building.backtesting import backtest

        league = backtest(
            study, level=level, years=years, origins=origin or (), control=control, progress=show
        )
    if not sys.stdout.isatty():
        print(league.write_csv(float_precision=3), end="")
        return
    caption = "Errors of the territories' totals, and by sex and age, in percent."
    table = Table(*_HEADINGS, box=None, padding=(0, 1, 0, 0), caption=caption)
    table.columns[1].no_wrap = True
    for column in table.columns[3:]:
        column.justify = "right"
    for row in league.rows():
        table.add_row(*(f"{cell:.2f}" if isinstance(cell, float) else str(cell or "") for cell in row))
    Console().print(table)
