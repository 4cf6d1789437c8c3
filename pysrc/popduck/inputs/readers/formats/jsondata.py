"""Tells the JSON formats apart."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.formats import jsonstat, tempus
from popduck.inputs.readers.sheet import Field, Sheet, numbered


def is_json(start: str) -> bool:
    """Whether a text opens as a JSON object or list does."""
    return re.match(r'\{\s*["}]|\[\s*[\[{\]]|[\[{]\s*$', start) is not None


def sheets(text: str, with_blanks: bool) -> Iterator[Sheet]:
    """The tables of a JSON-stat, Tempus, IGE or list-of-records document."""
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


def _tables(document: Any, with_blanks: bool) -> Iterator[Sheet]:
    items = document if isinstance(document, list) else [document]
    if not items or not all(isinstance(item, dict) for item in items):
        raise UnreadableError("holds no table.")
    if "Data" in items[0]:
        yield tempus.sheet(items)
    elif isinstance(document, list):
        headings = list(dict.fromkeys(key for item in items for key in item))
        yield _records(headings, [[item.get(key) for key in headings] for item in items])
    elif "variables" in document and "datos" in document:
        yield _records(document["variables"], document["datos"])
    elif datasets := jsonstat.datasets(document):
        for name, dataset in datasets.items():
            yield jsonstat.sheet(dataset, name * (len(datasets) > 1), with_blanks)
    else:
        raise UnreadableError("is JSON, but not JSON-stat, INE's Tempus format or a list of records.")


def _records(headings: list[str], rows: list[list[Any]]) -> Sheet:
    fields = [
        Field(heading, pl.Series([jsonstat.as_text(row[index]) for row in rows], dtype=pl.String))
        for index, heading in enumerate(headings)
    ]
    return Sheet(fields, numbered("record", np.arange(1, len(rows) + 1)))
