"""INE's Tempus service, which reports its failures with the status 200."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from popduck.inputs.downloads.client import Client, Download, DownloadError, Reply, TooLargeError
from popduck.inputs.readers.labels.territories import Named, spain, spanish_region

_SERVICE = "https://servicios.ine.es/wstempus/js/ES"
_WHOLE_TABLE = "https://www.ine.es/jaxiT3/files/t/es/px/{}.px"
_PAGE = 500
_MOST_FILTERS = 150
"""Territories in one request, so that its address stays short."""


def download(client: Client, table: str, within: str | None, select: Mapping[str, str]) -> Download:
    """The table as JSON or, if the service finds that too large, as its whole PC-Axis file."""
    address = f"{_SERVICE}/DATOS_TABLA/{table}"
    if not table.isdecimal():
        raise DownloadError(f"ine:{table}", "an INE table's id is a number, as in ine:33570.")
    chosen = [f"{variable}:{value}" for variable, values in select.items() for value in values.split(",")]
    places = _places(client, table, checked_province(within)) if within else []
    batches = [places[start : start + _MOST_FILTERS] for start in range(0, len(places), _MOST_FILTERS)]
    try:
        pieces = [piece for batch in batches or [[]] for piece in _pieces(client, address, chosen, batch)]
    except TooLargeError:
        if chosen:
            raise
        reply = _answer(client, _WHOLE_TABLE.format(table), [("nocab", "1")])
        return Download(reply.address, [reply.path], ".px")
    return Download(client.address(address), pieces, ".json")


def checked_province(code: str) -> str:
    """The two digits of a province."""
    if not code.isdecimal() or code.zfill(2) not in spain():
        raise DownloadError(f"ine:{code}", "a province is a number from 01 to 52, as in 29 for Málaga.")
    return code.zfill(2)


def _pieces(client: Client, address: str, chosen: list[str], places: list[str]) -> Iterator[Path]:
    try:
        yield _answer(client, address, [("tip", "AM"), *(("tv", one) for one in (*chosen, *places))]).path
    except TooLargeError:
        if len(places) < 2:
            raise
        for half in (places[: len(places) // 2], places[len(places) // 2 :]):
            yield from _pieces(client, address, chosen, half)


def _answer(client: Client, address: str, parameters: Sequence[tuple[str, str]]) -> Reply:
    for _ in client.while_queued(address):
        reply = client.ask(address, parameters)
        is_message = re.match(r'"|\{\s*"status"', reply.message)
        if reply.status != 202 and not (is_message and "en proceso" in reply.message):
            break
    if is_message and "restricciones de volumen" in reply.message:
        raise TooLargeError(reply.address, "the service finds the request too large. Select less.")
    if reply.status != 200:
        raise reply.error()
    if is_message or not reply.message:
        raise reply.error("sent no table")
    return reply


def _places(client: Client, table: str, province: str) -> list[str]:
    """The filters for a province's municipalities or else for itself. None, if the table has neither."""
    try:
        groups = [
            _listed(client, f"{_SERVICE}/VALORES_GRUPOSTABLA/{table}/{group['Id']}")
            for group in _listed(client, f"{_SERVICE}/GRUPOS_TABLA/{table}")
        ]
        values = [(str(value.get("Codigo") or ""), value) for group in groups for value in group]
        towns = [value for code, value in values if re.fullmatch(rf"{province}\d{{3}}", code)]
        # Communities, ages and months are numbered from 01 too.
        own = [v for code, v in values if code == province == spanish_region(Named(code, v["Nombre"]))]
        return [f"{v.get('FK_Variable') or v['Fk_Variable']}:{v['Id']}" for v in towns or own[:1]]
    except (DownloadError, KeyError, TypeError, AttributeError):
        return []  # the whole table serves as well


def _listed(client: Client, address: str) -> list[Any]:
    items: list[Any] = []
    for page in count(1):
        found = _answer(client, address, [("page", str(page))]).json()
        if found and found[0] in items:  # a list that is not paged comes again
            break
        items += found
        if len(found) != _PAGE:
            break
    return items
