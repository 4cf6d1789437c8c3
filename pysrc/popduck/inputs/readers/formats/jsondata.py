"""Tells the JSON formats apart."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.formats import jsonstat, tempus
from popduck.inputs.readers.sheet import Field, Grid, Sheet, coded, numbered

_LISTS = ("value", "data", "records", "results", "rows")
"""The members in which OData and other services put their records."""


def is_json(start: str) -> bool:
    """Whether a text opens as a JSON object or list does."""
    return re.match(r'\{\s*["}]|\[\s*[\[{\]]|[\[{]\s*$', start) is not None


def sheets(text: str, with_blanks: bool) -> Iterator[Grid | Sheet]:
    """The tables of a JSON-stat, Tempus, IGE, PxWeb or list-of-records document."""
    try:
        document = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) - 8 or error.msg.startswith("Unterminated")
        cause = "is truncated; download it again." if is_cut else f"is not valid JSON: {error.msg}."
        raise UnreadableError(cause, f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise UnreadableError("is not JSON that a statistical office would write.") from None
    try:
        yield from _tables(document, with_blanks)
    except (KeyError, IndexError, TypeError, AttributeError, ValueError, OverflowError) as error:
        raise UnreadableError(f"is incomplete or malformed for its kind of JSON ({error!r}).") from None


def _tables(document: Any, with_blanks: bool) -> Iterator[Grid | Sheet]:
    items = document if isinstance(document, list) else [document]
    if len(items) > 1 and all(isinstance(item, list) for item in items):
        yield _grid(items[0], items[1:])
    elif not _are_records(items):
        raise UnreadableError("holds no table.")
    elif "Data" in items[0]:
        yield tempus.sheet(items)
    elif "Dados" in items[0]:
        yield from map(_portuguese, items)
    elif isinstance(document, list):
        yield _records(items)
    elif "variables" in document and "datos" in document:
        fields = _fields(document["variables"], document["datos"])
        yield Sheet(fields, numbered("record", np.arange(1, len(document["datos"]) + 1)))
    elif datasets := jsonstat.datasets(document):
        for name, dataset in datasets.items():
            yield jsonstat.sheet(dataset, name * (len(datasets) > 1), with_blanks)
    elif "columns" in document and _are_records(document.get("data")):
        headings = [column["text"] for column in document["columns"]]
        yield replace(_grid(headings, [row["key"] + row["values"] for row in document["data"]]), decimal=".")
    elif lists := [document[key] for key in _LISTS if _are_records(document.get(key))]:
        if any(key.lower().endswith("nextlink") for key in document):
            raise UnreadableError("is only one page of a longer table. Download the whole table as CSV.")
        yield _records(lists[0])
    else:
        raise UnreadableError("is JSON, but not JSON-stat, INE's Tempus format or a list of records.")


def _are_records(items: Any) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, dict) for item in items)


def _portuguese(indicator: dict[str, Any]) -> Grid:
    """Statistics Portugal lists its records by period. `dim_3_t` is the label of the code `dim_3`."""
    records = [
        {"Período": period, "Território": coded(row["geocod"], row["geodsg"])}
        | {key: label for key, label in row.items() if re.fullmatch(r"dim_\d+_t", key)}
        | {"Valor": row.get("valor")}
        for period, rows in indicator["Dados"].items()
        for row in rows
    ]
    return replace(_records(records), titles=[indicator.get("IndicadorDsg") or ""], decimal=".")


def _records(items: list[dict[str, Any]]) -> Grid:
    headings = list(dict.fromkeys(key for item in items for key in item))
    return _grid(headings, [[item.get(key) for key in headings] for item in items])


def _grid(headings: list[str], rows: list[list[Any]]) -> Grid:
    """The headings are row 0, so that a row has the number of its record."""
    fields = _fields(headings, [headings, *rows])
    cells = pl.DataFrame({f"c{index}": one.values for index, one in enumerate(fields)})
    return Grid(cells, pl.int_range(cells.height, eager=True))


def _fields(headings: list[str], rows: list[list[Any]]) -> list[Field]:
    return [
        Field(heading, pl.Series([jsonstat.as_text(row[index]) for row in rows], dtype=pl.String))
        for index, heading in enumerate(headings)
    ]
