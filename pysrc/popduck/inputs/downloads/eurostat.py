"""Eurostat's dissemination service, which queues large requests and refuses larger ones."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import polars as pl

from popduck.errors import suggest
from popduck.inputs.downloads.client import Client, Download, DownloadError, Reply, TooLargeError
from popduck.inputs.readers.findings import Findings, UnreadableError
from popduck.inputs.readers.formats.opening import open_file
from popduck.inputs.readers.sheet import Sheet, spellings

_SERVICE = "https://ec.europa.eu/eurostat/api/dissemination"
_YEARS = (1950, 2150)
_MOST_PLACES = 200
"""Territories in one request, so that its address stays short."""

Parameters = list[tuple[str, str]]


def download(client: Client, table: str, within: str | None, select: Mapping[str, str]) -> Download:
    """The table as JSON-stat. `within` keeps a NUTS region, with those in it and above it."""
    address = _address(table)
    if within:
        select = {**select, "geo": ",".join(regions(client, table, within, select))}
    chosen = [
        (name, value) for name, values in select.items() for value in values.split(",") if name != "geo"
    ]
    places = [("geo", code) for code in select.get("geo", "").split(",") if code]
    batches = [places[start : start + _MOST_PLACES] for start in range(0, len(places), _MOST_PLACES)]
    pieces = [piece for batch in batches or [[]] for piece in _pieces(client, address, chosen, batch, None)]
    cited = client.address(address) + "?" + urlencode([("format", "JSON"), *chosen, *places])
    if not pieces:
        raise DownloadError(cited, "the service has no figures for this selection. Check its codes.")
    return Download(cited, pieces, ".json")


def regions(client: Client, table: str, within: str, select: Mapping[str, str]) -> dict[str, str]:
    """The name of a region, of those in it and of those above it, if they have figures in the last year."""
    chosen = [(name, value) for name, values in select.items() for value in values.split(",")]
    reply = _answer(client, _address(table), [*chosen, ("lastTimePeriod", "1")])
    try:
        sheet = next(one for one in open_file(reply.path, None, Findings()) if isinstance(one, Sheet))
        geo = next(one for one in sheet.fields if one.is_called("geo"))
    except (UnreadableError, StopIteration):
        raise reply.error("sent no list of regions") from None
    figures = sheet.having("value")[0].values.cast(pl.Float64, strict=False)
    labels = map(spellings, geo.values.filter(figures != 0).unique())
    names, code = {both[-1]: both[0] for both in labels}, within.upper()
    if not any(other.startswith(code) for other in names) or len(code) < 2:
        raise DownloadError(f"eurostat:{table}", f"has no region {within!r}. {suggest(code, names)}")
    return {key: names[key] for key in sorted(names) if _is_related(key, code)}


def _is_related(other: str, code: str) -> bool:
    """Codes that end in XX or ZZ are for people of no region, and those with an underscore for groups."""
    is_region = re.fullmatch(r"[A-Z]{2}[A-Z\d]{0,3}", other) and not re.fullmatch(r"..(X+|Z+)", other)
    return bool(is_region) and (other.startswith(code) or code.startswith(other))


def _address(table: str) -> str:
    if not re.fullmatch(r"[\w$-]+", table):
        raise DownloadError(f"eurostat:{table}", "is not a table's code, such as demo_r_pjangrp3.")
    return f"{_SERVICE}/statistics/1.0/data/{table}"


def _pieces(
    client: Client, address: str, chosen: Parameters, places: Parameters, years: tuple[int, int] | None
) -> Iterator[Path]:
    """Halve a request that is too large: by territory if it lists any, and then by year."""
    span = [("sinceTimePeriod", str(years[0])), ("untilTimePeriod", str(years[1]))] if years else []
    try:
        reply = _answer(client, address, [*chosen, *places, *span])
    except TooLargeError:
        first, last = years or _YEARS
        if len(places) > 1:
            for half in (places[: len(places) // 2], places[len(places) // 2 :]):
                yield from _pieces(client, address, chosen, half, years)
        elif first < last and not any("time" in name.lower() for name, _ in chosen):
            for part in ((first, (first + last) // 2), ((first + last) // 2 + 1, last)):
                yield from _pieces(client, address, chosen, places, part)
        else:
            raise
    except DownloadError as error:
        if not years or error.status != 400:  # which is the answer for years that the table lacks
            raise
    else:
        if not re.search(rb'"value"\s*:\s*(\{\s*\}|\[\s*\])', reply.path.read_bytes()):
            yield reply.path


def _answer(client: Client, address: str, parameters: Sequence[tuple[str, str]]) -> Reply:
    for _ in client.while_queued(address):
        reply = client.ask(address, [("format", "JSON"), ("lang", "EN"), *parameters])
        if not any(str(warning.get("status")) == "413" for warning in _listed(reply, "warning")):
            break
    if queued := re.search(r"<(?:\w+:)?queued\b.*?<(?:\w+:)?id>\s*([\w-]+)", reply.message, re.DOTALL):
        reply = _from_queue(client, queued[1])
    errors = _listed(reply, "error")
    is_refused = reply.status == 413 or any(str(error.get("status")) == "413" for error in errors)
    if is_refused or "EXTRACTION_TOO_BIG" in reply.message:
        cause = "the service finds the request too large. Ask for less with --within or --select."
        raise TooLargeError(reply.address, cause)
    if errors:
        said = "; ".join(str(error.get("label")) for error in errors)
        raise DownloadError(reply.address, f"the service refused: {said}", reply.status)
    if reply.status != 200 or reply.message.startswith("<"):
        raise reply.error("sent no table" if reply.status == 200 else "")
    return reply


def _listed(reply: Reply, key: str) -> list[dict[str, Any]]:
    """The errors or the warnings in a reply."""
    try:
        found = json.loads(reply.message)[key]
    except (ValueError, KeyError, TypeError):
        return []
    return [
        one if isinstance(one, dict) else {"label": one}
        for one in (found if isinstance(found, list) else [found])
    ]


def _from_queue(client: Client, key: str) -> Reply:
    address = f"{_SERVICE}/1.0/async/status/{key}"
    for _ in client.while_queued(address):
        reply = client.ask(address)
        if re.search(r"\bAVAILABLE\b", reply.message):
            break
        if not re.search(r"\b(SUBMITTED|PROCESSING)\b", reply.message):
            raise reply.error("gave up the queued request")
    return client.ask(f"{_SERVICE}/1.0/async/data/{key}")
