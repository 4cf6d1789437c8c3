"""PxWeb, in versions 1 and 2 of its API. Both limit the cells in a request and the calls in a while."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from popduck.errors import suggest
from popduck.inputs.downloads.client import Client, Download, DownloadError, Reply
from popduck.inputs.readers import limits
from popduck.inputs.readers.vocabulary import plain

_USUAL_CELLS = 10_000
_USUAL_RATE = (30, 10)
_TOO_LARGE = re.compile(r"(?i)too.?many.?(cells|values)|too.?large")

Selection = dict[str, list[str]]


@dataclass
class _Table:
    """`labels` has each variable's label for each code. `whole` are the variables that are best not split."""

    client: Client
    address: str
    parameters: list[tuple[str, str]]
    is_version_2: bool
    names: dict[str, str]
    labels: dict[str, dict[str, str]]
    whole: set[str]
    suffix: str = ".json"


def download(client: Client, address: str, within: str | None, select: Mapping[str, str]) -> Download:
    """Every cell of the table at this address of an API, or those that `select` asks for."""
    if within:
        raise DownloadError(address, "--within is for INE and Eurostat. Use --select VARIABLE=CODES.")
    parts = urlsplit(address)
    language = [(name, value) for name, value in parse_qsl(parts.query) if name == "lang"]
    bare = parts._replace(query="", fragment="").geturl().rstrip("/")
    if found := re.fullmatch(r"(.*)/tables/([^/]+)(?:/(?:data|metadata))?", bare):
        table, configs = (
            _described(client, f"{found[1]}/tables/{found[2]}", language, True),
            [f"{found[1]}/config"],
        )
    else:
        root = re.findall(r"^.*?/v1/(?:[^/]+/)*?[a-z]{2}(?=/)", bare)
        table, configs = _described(client, bare, [], False), [f"{one}?config" for one in (bare, *root)]
    most = _limits(client, configs)
    selection = _selection(table, select)
    if _cells(selection) > most * limits.MOST_MEMBERS / 2:
        cause = f"has {_cells(selection):,} cells, and gives {most:,} at a time. Ask for less with --select."
        raise DownloadError(address, cause)
    pieces = list(_pieces(table, selection, most))
    return Download(
        client.address(table.address) + "".join(f"?{k}={v}" for k, v in language), pieces, table.suffix
    )


def _described(client: Client, address: str, parameters: list[tuple[str, str]], is_version_2: bool) -> _Table:
    reply = client.ask(address + "/metadata" * is_version_2, parameters)
    if reply.status != 200:
        raise reply.error()
    try:
        document = reply.json()
        if "dimension" in document:
            variables = [_from_json_stat(key, document["dimension"][key]) for key in document["id"]]
            contents = set((document.get("role") or {}).get("metric") or ())
        else:
            variables, contents = document["variables"], {"ContentsCode", "Tiedot"}
        names = {one["code"]: one.get("text") or one["code"] for one in variables}
        labels = {
            one["code"]: dict(zip(one["values"], one.get("valueTexts") or one["values"], strict=True))
            for one in variables
        }
    except (DownloadError, KeyError, TypeError, ValueError, AttributeError):
        cause = "is not a table of a PxWeb API. Give the address for API queries, not that of the web page."
        raise DownloadError(reply.address, cause) from None
    return _Table(
        client, address, parameters, is_version_2, names, labels, contents, ".json" if is_version_2 else ".px"
    )


def _from_json_stat(key: str, dimension: dict[str, Any]) -> dict[str, Any]:
    labels = dimension["category"].get("label") or {}
    index = dimension["category"].get("index") or list(labels)
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    texts = [labels.get(code, code) for code in codes]
    return {"code": key, "text": dimension.get("label"), "values": codes, "valueTexts": texts}


def _limits(client: Client, addresses: list[str]) -> int:
    """Keep the client to the service's rate, and return the most cells that it gives at once."""
    client.keep_to(*_USUAL_RATE)
    for address in addresses:
        with suppress(DownloadError, AttributeError, TypeError, ValueError):
            config = client.ask(address).json()
            if cells := config.get("maxDataCells") or config.get("maxCells") or config.get("maxValues"):
                calls = config.get("maxCallsPerTimeWindow") or config.get("maxCalls") or _USUAL_RATE[0]
                client.keep_to(int(calls), float(config.get("timeWindow", _USUAL_RATE[1])))
                return max(int(cells), 1)
    return _USUAL_CELLS


def _selection(table: _Table, select: Mapping[str, str]) -> Selection:
    """Variables and values go by code or by label, and `*` in a code stands for any characters."""
    selection = {code: list(labels) for code, labels in table.labels.items()}
    for name, values in select.items():
        code = next((c for c, text in table.names.items() if plain(name) in (plain(c), plain(text))), None)
        if code is None:
            raise DownloadError(table.address, f"has no variable {name!r}. {suggest(name, table.names)}")
        labels, chosen = table.labels[code], set()
        for value in [values] if values in labels.values() else values.split(","):
            found = {key for key, text in labels.items() if fnmatchcase(key, value) or text == value}
            if not found:
                raise DownloadError(table.address, f"has no {value!r} in {name!r}. {suggest(value, labels)}")
            chosen |= found
        selection[code] = [key for key in labels if key in chosen]
    return selection


def _cells(selection: Selection) -> int:
    return math.prod(map(len, selection.values()))


def _pieces(table: _Table, selection: Selection, most: int) -> Iterator[Path]:
    """Split the longest variable until each request is within the limit, or within the true one if less."""
    if _cells(selection) <= most:
        reply = _ask(table, selection)
        if reply.status == 200:
            yield reply.path
            return
        is_too_large = reply.status in (403, 413) or _TOO_LARGE.search(reply.message)
        if not is_too_large or _cells(selection) == 1:
            raise reply.error()
        most = _cells(selection) // 2
    code = max(selection, key=lambda c: (len(selection[c]) > 1 and c not in table.whole, len(selection[c])))
    values = selection[code]
    step = max(1, most * len(values) // _cells(selection))
    for start in range(0, len(values), step):
        yield from _pieces(table, selection | {code: values[start : start + step]}, most)


def _ask(table: _Table, selection: Selection) -> Reply:
    if table.is_version_2:
        chosen = [{"variableCode": code, "valueCodes": values} for code, values in selection.items()]
        parameters = [*table.parameters, ("outputFormat", "json-stat2")]
        return table.client.ask(f"{table.address}/data", parameters, {"selection": chosen})
    query = [
        {"code": code, "selection": {"filter": "item", "values": own}} for code, own in selection.items()
    ]
    # PC-Axis comes first because only it says on which day people were counted.
    if table.suffix == ".px":
        with suppress(DownloadError):
            reply = table.client.ask(table.address, body={"query": query, "response": {"format": "px"}})
            if reply.status in (200, 403, 413):
                return reply
        table.suffix = ".json"
    return table.client.ask(table.address, body={"query": query, "response": {"format": "json-stat"}})
