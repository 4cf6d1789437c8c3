"""Puts a page's contents, style and scripts into one HTML document."""

import base64
import gzip
import html
import json
import re
from functools import cache
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote

from popduck.errors import Fault, PopduckError

LARGEST_LOGO = 1_000_000

_HOME = Path(__file__).parent
_IMPORT = re.compile(r'(?<= from ")\./(\w+)\.js(?=";)')
_SAFE = " !$&'()*+,/:;=>@[]`{|}"
"""What an address may hold as it is."""

_PICTURES = {
    "png": rb"\x89PNG",
    "jpeg": rb"\xff\xd8\xff",
    "webp": rb"RIFF....WEBP",
    "svg+xml": rb".{0,2000}<svg\b",
}


def document(data: dict[str, Any], page: str = "report", columns: bytes = b"") -> str:
    """The data travel as gzipped JSON in base 64, where nothing that a user named can be taken for HTML."""
    title = html.escape(data["study"])
    return Template(_text("page/page.html")).substitute(
        language=data["language"],
        title=title,
        body=Template(_text(f"page/{page}.html")).substitute(title=title),
        style=_text("page/style.css"),
        data=_packed(json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode()),
        columns=_packed(columns),
        library=_library(),
        modules=_import_map(page),
        page=page,
        start=_text("page/start.js"),
    )


def _packed(content: bytes) -> str:
    return base64.b64encode(gzip.compress(content, 6, mtime=0)).decode()


@cache
def _library() -> str:
    return _packed(_text("plotly/plotly-basic.min.js").encode())


@cache
def _import_map(page: str) -> str:
    """The page's module and all that it imports, each as an address that holds it, so nothing is bundled."""
    addresses, wanted = {}, [page]
    for name in wanted:
        source = _text(f"page/{name}.js")
        wanted += sorted({*_IMPORT.findall(source)} - {*wanted})
        addresses[name] = "data:text/javascript;charset=utf-8," + quote(_IMPORT.sub(r"\1", source), _SAFE)
    return _packed(json.dumps({"imports": addresses}).encode())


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
