"""Eurostat's dissemination service, which queues large requests and refuses larger ones."""

import json
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import polars as pl

from popduck.errors import some, suggest
from popduck.inputs.downloads.client import Client, Download, DownloadError, Reply, TooLargeError
from popduck.inputs.downloads.replies import sheets_in
from popduck.inputs.readers.sheet import spellings

_SERVICE = "https://ec.europa.eu/eurostat/api/dissemination"
_SPAN, _YEARS = ("sinceTimePeriod", "untilTimePeriod"), (1950, 2150)
_MOST_PLACES = 200
"""Territories in one request, so that its address stays short."""

_BRIEF_TURNS, _QUEUED_SPLITS = 6, 6
"""A queued request is asked again for a minute and then halved, this many times. The last half waits on."""
_NO_VALUES = re.compile(rb'"value"\s*:\s*(\{\s*\}|\[\s*\])')
_TIME = ("time", "time_period", "sincetimeperiod", "untiltimeperiod", "lasttimeperiod")

Selection = dict[str, list[str]]


def download(client: Client, table: str, within: str | None, select: Mapping[str, str]) -> Download:
    """The table as JSON-stat. `within` keeps a NUTS region, with those in it and above it."""
    return of_regions(client, table, regions(client, table, within, select) if within else (), select)


def of_regions(client: Client, table: str, codes: Collection[str], select: Mapping[str, str]) -> Download:
    """The table for those of these regions that it has or, with none, for all."""
    address, chosen = _address(table), _selection(select)
    wanted = chosen | ({"geo": list(codes)} if codes else {})
    pieces = list(_pieces(client, address, wanted))
    cited = client.address(address) + "?" + urlencode({"format": "JSON"} | wanted, doseq=True)
    if not (filled := [path for path in pieces if not _NO_VALUES.search(path.read_bytes())]):
        raise DownloadError(cited, "the service has no figures for this selection. Check its codes.")
    _check_codes(chosen, pieces, cited)
    return Download(cited, filled, ".json")


def regions(client: Client, table: str, within: str, select: Mapping[str, str]) -> dict[str, str]:
    """The name of a region, of those in it and of those above it, as of the last year that has them."""
    address, chosen, code = _address(table), _selection(select), within.upper()
    if any(name.lower() in ("geo", "geolevel") for name in chosen):
        raise DownloadError(f"eurostat:{table}", "give --within or a selection of geo, but not both.")
    timeless = {name: values for name, values in chosen.items() if name.lower() not in _TIME}

    def listed(time: Selection) -> pl.DataFrame:
        return _cells([_answer(client, address, timeless | time).path], address)

    def figures(codes: set[str]) -> pl.DataFrame:
        related = sorted(other for other in codes if _is_related(other, code))
        return _cells(_pieces(client, address, chosen | {"geo": related}), address).filter("has_figure")

    # A country that reports late may be missing from the list of the last period, but not from its own.
    latest = listed({"lastTimePeriod": ["1"]})
    codes = {*latest["geo"], *(code[:end] for end in range(2, len(code) + 1))}
    cells = figures(codes) if any(_is_related(other, code) for other in codes) else latest.clear()
    if cells.height and (last := str(cells["time"].max())) not in latest["time"]:
        cells = figures(codes | set(listed({"time": [last]})["geo"]))
    inside = cells.filter(pl.col("geo").str.starts_with(code))
    if inside.is_empty() or len(code) < 2:
        nearest = suggest(code, codes - {code})
        raise DownloadError(f"eurostat:{table}", f"has no region {within!r} with figures. {nearest}")
    finest = inside.filter(pl.col("geo").str.len_chars() == pl.col("geo").str.len_chars().max())
    return dict(cells.filter(pl.col("time") >= finest["time"].max()).sort("geo")["geo", "name"].rows())


def _selection(select: Mapping[str, str]) -> Selection:
    return {name: [value.strip() for value in values.split(",")] for name, values in select.items()}


def _cells(pieces: Iterable[Path], address: str) -> pl.DataFrame:
    """Each region and period in some replies, and whether it `has_figure` other than zero."""
    rows = []
    for sheet in sheets_in(pieces, address):
        geo, time = ([one for one in sheet.fields if one.is_called(name)] for name in ("geo", "time"))
        if not geo or not time:
            raise DownloadError(address, "the table is not by region and period, so --within cannot apply.")
        filled = (sheet.having("value")[0].values.cast(pl.Float64, strict=False) != 0).fill_null(False)
        for place, period, has in set(zip(geo[0].values, time[0].values, filled, strict=True)):
            rows.append((spellings(place)[-1], spellings(place)[0], spellings(period)[-1], has))
    schema = {"geo": pl.String, "name": pl.String, "time": pl.String, "has_figure": pl.Boolean}
    return pl.DataFrame(rows, schema, orient="row")


def _check_codes(chosen: Selection, pieces: list[Path], address: str) -> None:
    """The service leaves out an unknown code without a word, if it knows another beside it."""
    several = {name: codes for name, codes in chosen.items() if len(codes) > 1}
    fields = [one for sheet in sheets_in(pieces if several else (), address) for one in sheet.fields]
    for name, codes in several.items():
        sent = {spellings(label)[-1].upper() for one in fields if one.is_called(name) for label in one.named}
        if sent and (unknown := [code for code in codes if code.upper() not in sent]):
            cause = f"the table has no {some(map(repr, unknown))} in {name!r}. Correct it, or leave it out."
            raise DownloadError(address, cause)


def _is_related(other: str, code: str) -> bool:
    """Codes that end in XX or ZZ are for people of no region, and those with an underscore for groups."""
    is_region = re.fullmatch(r"[A-Z]{2}[A-Z\d]{0,3}", other) and not re.fullmatch(r"..(X+|Z+)", other)
    return bool(is_region) and (other.startswith(code) or code.startswith(other))


def _address(table: str) -> str:
    if not re.fullmatch(r"[\w$-]+", table):
        raise DownloadError(f"eurostat:{table}", "is not a table's code, such as demo_r_pjangrp3.")
    return f"{_SERVICE}/statistics/1.0/data/{table}"


def _pieces(client: Client, address: str, chosen: Selection, splits: int = 0) -> Iterator[Path]:
    """The replies to a request, which is halved while it is too large."""
    halves = _halves(chosen)
    try:
        if len(chosen.get("geo", ())) > _MOST_PLACES:
            raise TooLargeError(address, "the address is too long.")
        reply = _answer(client, address, chosen, is_brief=bool(halves) and splits < _QUEUED_SPLITS)
    except TooLargeError:
        if not halves:
            raise
        for half in halves:
            yield from _pieces(client, address, half, splits + 1)
    except DownloadError as error:
        if not (splits and "sinceTimePeriod" in chosen and error.status == 400):  # years that the table lacks
            raise
    else:
        yield reply.path


def _halves(chosen: Selection) -> list[Selection]:
    """By territory if it lists any, and then by year. The service takes only one kind of time parameter."""
    for name in ("geo", "time"):
        if (middle := len(codes := chosen.get(name, [])) // 2) > 0:
            return [chosen | {name: codes[:middle]}, chosen | {name: codes[middle:]}]
    times = {name: values[0] for name, values in chosen.items() if name.lower() in _TIME}
    span = [times.pop(name, str(year)) for name, year in zip(_SPAN, _YEARS, strict=True)]
    if times or not all(map(str.isdecimal, span)) or (first := int(span[0])) >= (last := int(span[1])):
        return []
    parts = ((first, (first + last) // 2), ((first + last) // 2 + 1, last))
    return [chosen | {name: [str(year)] for name, year in zip(_SPAN, part, strict=True)} for part in parts]


def _answer(client: Client, address: str, chosen: Selection, is_brief: bool = False) -> Reply:
    parameters = [(name, value) for name, values in chosen.items() for value in values]
    for turn, _ in enumerate(client.while_queued(address)):
        reply = client.ask(address, [("format", "JSON"), ("lang", "EN"), *parameters])
        is_queued = any(str(warning.get("status")) == "413" for warning in _listed(reply, "warning"))
        if not is_queued and "ASYNCHRONOUS_RESPONSE" not in reply.message:
            break
        if is_brief and turn == _BRIEF_TURNS:
            raise TooLargeError(reply.address, "the service has queued the request.")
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
    listed = found if isinstance(found, list) else [found]
    return [one if isinstance(one, dict) else {"label": one} for one in listed]


def _from_queue(client: Client, key: str) -> Reply:
    address = f"{_SERVICE}/1.0/async/status/{key}"
    for _ in client.while_queued(address):
        reply = client.ask(address)
        if re.search(r"\bAVAILABLE\b", reply.message):
            break
        if not re.search(r"\b(SUBMITTED|PROCESSING)\b", reply.message):
            raise reply.error("gave up the queued request")
    return client.ask(f"{_SERVICE}/1.0/async/data/{key}")
