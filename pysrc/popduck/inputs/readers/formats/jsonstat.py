"""Reads JSON-stat: version 2 datasets and collections, and version 1 bundles."""

import math
from typing import Any

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.sheet import Field, Sheet, check_size, coded, cube_fields, numbered

_ROLES = {"time": "period", "metric": "measure"}


def datasets(document: dict[str, Any]) -> dict[str, Any]:
    """The datasets in a document, by name."""
    if "dimension" in document:
        return {"": document}
    if document.get("class") == "collection":
        document = {f"dataset {n}": item for n, item in enumerate(document["link"]["item"], start=1)}
    return {name: one for name, one in document.items() if isinstance(one, dict) and "dimension" in one}


def sheet(dataset: dict[str, Any], name: str = "") -> Sheet:
    """One row for each cell; where the values are an object, only for the cells that it has."""
    outline = dataset if "id" in dataset else dataset["dimension"]
    roles = {
        key: role for kind, role in _ROLES.items() for key in (outline.get("role") or {}).get(kind) or ()
    }
    dimensions, titles = [], [dataset.get("label") or ""]
    for key, size in zip(outline["id"], outline["size"], strict=True):
        dimension = dataset["dimension"][key]
        labels = _categories(dimension["category"])
        if len(labels) != size:
            raise UnreadableError(f"dimension {key!r} has {len(labels)} categories, but a size of {size}.")
        dimensions.append((coded(key, dimension.get("label") or key), labels, roles.get(key)))
        if len(units := list((dimension["category"].get("unit") or {}).values())) == 1:
            titles.append(f"Units: {units[0].get('label') or units[0].get('base') or ''}")
    size, values = math.prod(outline["size"]), dataset["value"]
    if isinstance(values, dict):
        cells = np.sort(np.array([int(cell) for cell in values], dtype=np.int64))
        if len(cells) and not 0 <= cells[0] <= cells[-1] < size:
            raise UnreadableError(f"has a value for a cell outside the {size:,} that its dimensions make.")
        values = [values[str(cell)] for cell in cells]
    elif len(values) == size:
        check_size(size)
        cells = np.arange(size)
    else:
        raise UnreadableError(
            f"has {len(values):,} values where its dimensions make {size:,}. Is it truncated?"
        )
    fields = cube_fields(dimensions, cells)
    fields.append(Field("value", pl.Series([as_text(value) for value in values], dtype=pl.String), "value"))
    if status := dataset.get("status"):
        fields.append(Field("status", pl.Series(_flags(status, cells.tolist()), dtype=pl.String), "flag"))
    return Sheet(fields, numbered("value", cells + 1), titles, name)


def as_text(value: Any) -> str | None:
    """A JSON value as a cell. Fractions get an exponent, so that their dot can only be a decimal mark."""
    if isinstance(value, float) and math.isfinite(value):
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    return None if value is None else str(value)


def _categories(category: dict[str, Any]) -> list[str]:
    labels = category.get("label") or {}
    index = category.get("index") or list(labels)
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    return [coded(str(code), str(labels.get(code) or code)) for code in codes]


def _flags(status: Any, cells: list[int]) -> list[str | None]:
    if isinstance(status, dict):
        return [as_text(status.get(str(cell))) for cell in cells]
    listed = status if isinstance(status, list) else [status]
    return [as_text(listed[cell if len(listed) > 1 else 0]) for cell in cells]
