"""`popduck backtest`."""

import sys
from typing import Annotated

import typer

from popduck.cli._shared import StudyArgument, showing_progress

_HEADINGS = {
    "rank": "",
    "method": "Method",
    "origins": "From",
    "years_ahead": "Years",
    "median_absolute_error": "Median",
    "half_trend": "Half trend",
    "p90_absolute_error": "90th",
    "median_bias": "Bias",
    "median_age_structure_error": "Ages",
    "coverage_80": "In 80%",
    "range_score": "Range score",
}


def command(
    study: StudyArgument,
    level: Annotated[
        str | None, typer.Option(help="The level to project. By default, the most numerous.")
    ] = None,
    years: Annotated[int | None, typer.Option(min=1, help="Years ahead. By default, about 5.")] = None,
    origin: Annotated[
        list[int] | None, typer.Option(help="A base year; may be repeated. By default, up to three.")
    ] = None,
    control: Annotated[
        bool,
        typer.Option(help="Give the methods each parent's observed figures, which a forecast never has."),
    ] = False,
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
    caption = (
        "Errors in percent. Half trend is the median error of a simple rule, which a method should beat."
        " A lower range score is better."
    )
    table = Table(*_HEADINGS.values(), box=None, padding=(0, 1, 0, 0), caption=caption)
    table.columns[1].no_wrap = True
    for column in table.columns[3:]:
        column.justify = "right"
    for row in league.select(*_HEADINGS).rows():
        table.add_row(*(f"{cell:.2f}" if isinstance(cell, float) else str(cell or "") for cell in row))
    Console().print(table)
