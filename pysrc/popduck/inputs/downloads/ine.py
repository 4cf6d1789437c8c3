"""INE's Tempus service, which reports its failures with the status 200."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from popduck.inputs.downloads.client import Client, Download, DownloadError, Reply, TooLargeError
from popduck.inputs.readers import spain
from popduck.inputs.readers.labels.territories import Named

_SERVICE = "https://servicios.ine.es/wstempus/js/ES"
_WHOLE_TABLE = "https://www.ine.es/jaxiT3/files/t/es/px/{}.px"
_PAGE = 500
_LONGEST_ADDRESS = 2000

Selection = dict[str, list[str]]


class NotByPlaceError(DownloadError):
    """A province was asked of a table that has none."""


def download(client: Client, table: str, within: str | None, select: Mapping[str, str]) -> Download:
    """The table as JSON or, if the service finds that too large, as its whole PC-Axis file."""
    address = f"{_SERVICE}/DATOS_TABLA/{table}"
    if not table.isdecimal():
        raise DownloadError(f"ine:{table}", "an INE table's id is a number, as in ine:33570.")
    chosen = {variable: values.split(",") for variable, values in select.items()}
    places = _places(client, table, checked_province(within)) if within else {}
    if places.keys() & chosen.keys():
        raise DownloadError(f"ine:{table}", "give --within or a selection of its territories, but not both.")
    try:
        pieces = list(_pieces(client, address, chosen | places))
    except TooLargeError:
        if chosen:
            raise
        reply = _answer(client, _WHOLE_TABLE.format(table), [("nocab", "1")])
        return Download(reply.address, [reply.path], ".px")
    return Download(client.address(address), pieces, ".json")


def checked_province(code: str) -> str:
    """The two digits of a province."""
    if not code.isdecimal() or code.zfill(2) not in spain.regions():
        raise DownloadError(f"ine:{code}", "a province is a number from 01 to 52, as in 29 for Málaga.")
    return code.zfill(2)


def _pieces(client: Client, address: str, chosen: Selection) -> Iterator[Path]:
    """Halve the longest variable while the address is too long, or the request too large."""
    parameters = [("tip", "AM"), *(("tv", f"{key}:{one}") for key in chosen for one in chosen[key])]
    try:
        if len(f"{client.address(address)}?{urlencode(parameters)}") >= _LONGEST_ADDRESS:
            raise TooLargeError(address, "the selection makes too long an address. Select less.")
        yield _answer(client, address, parameters).path
    except TooLargeError:
        key, values = max(chosen.items(), key=lambda item: len(item[1]), default=("", []))
        if not (middle := len(values) // 2):
            raise
        for half in (values[:middle], values[middle:]):
            yield from _pieces(client, address, chosen | {key: half})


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


def _places(client: Client, table: str, province: str) -> Selection:
    """The filter for a province's municipalities, or else for itself."""
    places: Selection = {}
    try:
        groups = [
            _listed(client, f"{_SERVICE}/VALORES_GRUPOSTABLA/{table}/{group['Id']}")
            for group in _listed(client, f"{_SERVICE}/GRUPOS_TABLA/{table}")
        ]
        values = [(str(value.get("Codigo") or ""), value) for group in groups for value in group]
        towns = [value for code, value in values if re.fullmatch(rf"{province}\d{{3}}", code)]
        # Communities, ages and months are numbered from 01 too.
        own = [v for code, v in values if code == province == spain.region_id(Named(code, v["Nombre"]))]
        for value in towns or own[:1]:
            variable = str(value.get("FK_Variable") or value["Fk_Variable"])
            places.setdefault(variable, []).append(str(value["Id"]))
    except (KeyError, TypeError, AttributeError):
        raise DownloadError(f"ine:{table}", "the service sent no list of the table's territories.") from None
    if not places:
        cause = f"has neither the province {province} nor its municipalities. Leave out --within."
        raise NotByPlaceError(f"ine:{table}", cause)
    return places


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
