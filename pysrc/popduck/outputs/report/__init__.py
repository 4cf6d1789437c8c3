"""One HTML file that shows a database's results, and works offline."""

import html
import json
import re
import tomllib
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path
from string import Template
from typing import Any

from popduck.building.saving import replacing
from popduck.database.connection import connect
from popduck.errors import PopduckError, Problem, suggest
from popduck.inputs.shipped import VERSION
from popduck.outputs.report.contents import contents
from popduck.outputs.selection import select

LANGUAGES = ("en", "es", "ca", "gl")

_HOME = Path(__file__).parent
_SCRIPTS = ("text", "figures", "charts", "tables", "explanations", "search", "main")
"""Joined in this order, in one scope."""


def write_report(
    database: str | Path,
    out: str | Path,
    *,
    language: str = "en",
    territories: Sequence[str] = (),
    levels: Sequence[str] = (),
    projections: Sequence[str] = (),
    scenarios: Sequence[str] = (),
) -> Path:
    """Write the report to `out`. It opens in `language`, and readers can switch to any of `LANGUAGES`."""
    if language not in LANGUAGES:
        cause = f"there is no report in {language!r}. {suggest(language, LANGUAGES)}"
        raise PopduckError(Problem("", "--language", cause))
    with connect(database) as connection:
        data = contents(
            select(connection, database, territories, levels, projections, scenarios), str(database)
        )
    data |= {"language": language, "version": VERSION, "words": {k: words(k) for k in LANGUAGES}}
    plotly = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
    page = Template(_part("page.html")).substitute(
        language=language,
        title=html.escape(data["study"]),
        style=_part("style.css"),
        # With no "<" in it, nothing that a user named can end the element or start another.
        data=json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False).replace(
            "<", "\\u003c"
        ),
        library=re.sub(r"(?i)<(?=/script|!--)", r"\\x3c", plotly.read_text("utf-8")),
        script="\n".join(_part(f"{name}.js") for name in _SCRIPTS),
    )
    with replacing(Path(out)) as draft:
        draft.write_text(page, "utf-8")
    return Path(out)


def words(language: str) -> dict[str, Any]:
    """Everything that the page says, in one language."""
    return tomllib.loads((_HOME / "words" / f"{language}.toml").read_text("utf-8"))


def _part(name: str) -> str:
    return (_HOME / "page" / name).read_text("utf-8")
