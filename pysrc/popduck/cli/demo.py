"""`popduck demo`."""

from pathlib import Path
from typing import Annotated

import typer

from popduck.cli import build
from popduck.inputs.shipped import DEMO_STUDY


def command(out: Annotated[Path, typer.Option(help="The database to write.")] = Path("demo.duckdb")) -> None:
    """Build the bundled example, a fictional region, and say what to open next."""
    build.command(DEMO_STUDY, out)
