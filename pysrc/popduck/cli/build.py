"""`popduck build`."""

from pathlib import Path
from typing import Annotated

import typer

from popduck.cli._shared import StudyArgument, build_database


def command(
    study: StudyArgument,
    out: Annotated[
        Path | None, typer.Option(help="The database to write. By default, one in the study's folder.")
    ] = None,
) -> None:
    """Build a study's database."""
    print(f"Built {build_database(study, out)}")
