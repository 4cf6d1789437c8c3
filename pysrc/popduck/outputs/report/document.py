"""Puts a page's contents, style and scripts into one HTML document."""

import base64
import gzip
import html
import json
import re
from pathlib import Path
from string import Template
from typing import Any

from popduck.errors import Fault, PopduckError

LARGEST_LOGO = 1_000_000

_HOME = Path(__file__).parent
_SCRIPTS = {
    "report": (
        *("text", "figures", "charts", "headline", "tables", "map", "planning", "schools", "comparison"),
        *("assumptions", "accuracy", "notes", "search", "printing", "main"),
    ),
    "review": ("text", "charts", "review"),
}
"""Joined in this order, in one scope."""

_PICTURES = {
    "png": rb"\x89PNG",
    "jpeg": rb"\xff\xd8\xff",
    "webp": rb"RIFF....WEBP",
    "svg+xml": rb".{0,2000}<svg\b",
}


def document(data: dict[str, Any], page: str = "report") -> str:
    """The data travel as gzipped JSON in base 64, where nothing that a user named can be taken for HTML."""
    packed = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode()
    return Template(_text("page/page.html")).substitute(
        language=data["language"],
        title=html.escape(data["study"]),
        body=Template(_text(f"page/{page}.html")).substitute(title=html.escape(data["study"])),
        style=_text("page/style.css"),
        data=base64.b64encode(gzip.compress(packed, 6, mtime=0)).decode(),
        library=re.sub(r"(?i)<(?=/script|!--)", r"\\x3c", _text("plotly/plotly-basic.min.js")),
        script="\n".join(_text(f"page/{name}.js") for name in _SCRIPTS[page]),
    )


def embedded(logo: Path) -> str:
    """The picture as an address that holds it."""
    try:
        content = logo.read_bytes()
    except OSError as error:
        raise PopduckError(Fault(str(logo), "--logo", f"cannot be read: {error.strerror}.")) from None
    kind = next((kind for kind, start in _PICTURES.items() if re.match(start, content, re.DOTALL)), None)
    if not kind:
        raise PopduckError(Fault(str(logo), "--logo", "is not a PNG, JPEG, WebP or SVG picture."))
    if len(content) > LARGEST_LOGO:
        cause = f"is over {LARGEST_LOGO / 1e6:g} MB. A picture 200 pixels high is enough."
        raise PopduckError(Fault(str(logo), "--logo", cause))
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _text(name: str) -> str:
    return (_HOME / name).read_text("utf-8")
