"""PxWeb, in versions 1 and 2 of its API. Both limit the cells in a request and the calls in a while."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from popduck.errors import suggest
from popduck.inputs.downloads.client import Client, Download, DownloadError, Reply
from popduck.inputs.readers import limits
from popduck.inputs.readers.formats import jsonstat
from popduck.inputs.readers.vocabulary import plain

_USUAL_CELLS = 10_000
_USUAL_RATE = (30, 10)
_CARRIED = re.compile(r"(?i)(valuecodes|codelist|outputvalues)\[(.+)\]")
"""The parameters in which an address of version 2 carries a selection."""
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
    codelists: dict[str, str] = field(default_factory=dict)


def download(client: Client, address: str, within: str | None, select: Mapping[str, str]) -> Download:
    """Every cell of the table at this address of an API, or those that `select` asks for."""
    if within:
        raise DownloadError(address, "--within is for INE and Eurostat. Use --select VARIABLE=CODES.")
    parts = urlsplit(address)
    query = parse_qsl(parts.query)
    language = [(name, value) for name, value in query if name == "lang"]
    selected = [(name, value) for name, value in query if _CARRIED.fullmatch(name)]
    bare = parts._replace(query="", fragment="").geturl().rstrip("/")
    if found := re.fullmatch(r"((.*)/tables/[^/]+?)(?:/(?:data|metadata))?", bare):
        table, configs = _described(client, found[1], language, True), [f"{found[2]}/config"]
    else:
        root = re.findall(r"^.*?/v1/(?:[^/]+/)*?[a-z]{2}(?=/)", bare)
        table, configs = _described(client, bare, [], False), [f"{one}?config" for one in (bare, *root)]
    most = _limits(client, configs)
    _list_values(table, selected)
    selection = _selection(table, select)
    if _cells(selection) > most * limits.MOST_MEMBERS / 2:
        cause = f"has {_cells(selection):,} cells, and gives {most:,} at a time. Ask for less with --select."
        raise DownloadError(address, cause)
    pieces = list(_pieces(table, selection, most))
    cited = f"{client.address(table.address)}?{urlencode([*language, *selected], safe='[],*()')}"
    return Download(cited.removesuffix("?"), pieces, table.suffix, selected)


def _described(client: Client, address: str, parameters: list[tuple[str, str]], is_version_2: bool) -> _Table:
    reply = client.ask(address + "/metadata" * is_version_2, parameters)
    if reply.status != 200:
        raise reply.error()
    try:
        document = reply.json()
        if "dimension" in document:
            names = {key: document["dimension"][key].get("label") or key for key in document["id"]}
            labels = {key: jsonstat.labels_of(document["dimension"][key]) for key in names}
            contents = set((document.get("role") or {}).get("metric") or ())
        else:
            names, labels, contents = {}, {}, {"ContentsCode", "Tiedot"}
            for one in document["variables"]:
                key, codes = one["code"], one.get("values") or []
                names[key] = one.get("text") or key
                labels[key] = dict(zip(codes, one.get("valueTexts") or codes, strict=True))
    except (DownloadError, KeyError, TypeError, ValueError, AttributeError):
        cause = "is not a table of a PxWeb API. Give the address for API queries, not that of the web page."
        raise DownloadError(reply.address, cause) from None
    suffix = ".json" if is_version_2 else ".px"
    return _Table(client, address, parameters, is_version_2, names, labels, contents, suffix)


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


def _list_values(table: _Table, selected: list[tuple[str, str]]) -> None:
    """Narrow each variable to what the address selects, and learn the values that the metadata leaves out."""
    written: Selection = {code: [] for code, labels in table.labels.items() if not labels}
    for name, value in selected:
        kind, _, variable = name.removesuffix("]").partition("[")
        own = written.setdefault(code := _variable(table, variable), [])
        if kind.lower() == "valuecodes":
            own += [item.strip("[] ") for item in re.findall(r"(?:\[[^]]*\]|\([^)]*\)|[^,])+", value)]
        elif kind.lower() == "codelist":
            table.codelists[code] = value
        else:
            table.parameters = [*table.parameters, (name, value)]
    firsts = {code: list(own)[:1] or ["top(1)"] for code, own in table.labels.items()}
    firsts |= {code: written[code][:1] or ["*"] for code in table.codelists}
    for code, items in written.items():
        labels = table.labels[code]
        if not labels or code in table.codelists or any("(" in item for item in items):
            labels = _sent_labels(table, firsts | {code: items or ["*"]}, code)
        if not any("(" in item for item in items):
            labels = {key: labels[key] for key in _matching(table, code, labels, items or ["*"])}
        table.labels[code], firsts[code] = labels, list(labels)[:1]


def _sent_labels(table: _Table, selection: Selection, code: str) -> dict[str, str]:
    """Only the service knows what `top(5)`, a code list or a long variable comes to, so ask for a slice."""
    reply = _ask(replace(table, suffix=".json"), selection)
    if reply.status == 200:
        with suppress(KeyError, TypeError, ValueError, AttributeError):
            (dataset,) = jsonstat.datasets(reply.json()).values()
            return jsonstat.labels_of(dataset["dimension"][code])
    raise reply.error(f"did not list the values of {table.names[code]!r}")


def _variable(table: _Table, name: str) -> str:
    for code, text in table.names.items():
        if plain(name) in (plain(code), plain(text)):
            return code
    raise DownloadError(table.address, f"has no variable {name!r}. {suggest(name, table.names)}")


def _matching(table: _Table, code: str, labels: Mapping[str, str], values: list[str]) -> list[str]:
    """Values go by code or by label, and `*` in a code stands for any characters."""
    chosen = set()
    for value in values:
        found = {key for key, text in labels.items() if fnmatchcase(key, value) or text == value}
        if not found:
            raise DownloadError(table.address, f"has no {value!r} in {code!r}. {suggest(value, labels)}")
        chosen |= found
    return [key for key in labels if key in chosen]


def _selection(table: _Table, select: Mapping[str, str]) -> Selection:
    selection = {code: list(labels) for code, labels in table.labels.items()}
    for name, values in select.items():
        labels = table.labels[code := _variable(table, name)]
        listed = [values] if values in labels.values() else values.split(",")
        selection[code] = _matching(table, code, labels, listed)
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
        chosen = [
            {"variableCode": code, "valueCodes": values}
            | ({"codelist": table.codelists[code]} if code in table.codelists else {})
            for code, values in selection.items()
        ]
        parameters = [*table.parameters, ("outputFormat", "json-stat2")]
        return table.client.ask(f"{table.address}/data", parameters, {"selection": chosen})
    query = [{"code": code, "selection": _filter(own)} for code, own in selection.items()]
    # PC-Axis comes first because only it says on which day people were counted.
    if table.suffix == ".px":
        with suppress(DownloadError):
            reply = table.client.ask(table.address, body={"query": query, "response": {"format": "px"}})
            if reply.status in (200, 403, 413):
                return reply
        table.suffix = ".json"
    return table.client.ask(table.address, body={"query": query, "response": {"format": "json-stat"}})


def _filter(values: list[str]) -> dict[str, object]:
    """A selection as version 1 writes it."""
    if values == ["top(1)"]:
        return {"filter": "top", "values": ["1"]}
    return {"filter": "all" if values == ["*"] else "item", "values": values}
