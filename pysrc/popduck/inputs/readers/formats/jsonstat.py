"""Reads JSON-stat: version 2 datasets and collections, and version 1 bundles."""

import math
from typing import Any

import numpy as np
import polars as pl

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.formats.cubes import Dimension, attribute, cube_fields
from popduck.inputs.readers.sheet import Field, Sheet, check_size, coded, numbered

_ROLES = {"time": "period", "metric": "measure", "geo": "geo"}

_MOST_FILLED = 5_000_000
"""A larger cube whose values are an object has blank rows only for the cells that have a status."""


def datasets(document: dict[str, Any]) -> dict[str, Any]:
    """The datasets in a document, by name."""
    if "dimension" in document:
        return {"": document}
    if document.get("class") == "collection":
        document = {f"dataset {n}": item for n, item in enumerate(document["link"]["item"], start=1)}
    return {name: one for name, one in document.items() if isinstance(one, dict) and "dimension" in one}


def sheet(dataset: dict[str, Any], name: str = "", with_blanks: bool = False) -> Sheet:
    """One row for each cell. Values that are an object may omit cells, which `with_blanks` restores."""
    outline = dataset if "id" in dataset else dataset["dimension"]
    stated = outline.get("role") or {}
    roles = {key: role for kind, role in _ROLES.items() for key in stated.get(kind) or ()}
    dimensions, titles = [], [dataset.get("label") or ""]
    for key, size in zip(outline["id"], outline["size"], strict=True):
        dimensions.append(_dimension(key, dataset["dimension"][key], roles.get(key)))
        if (found := dimensions[-1].size) != size:
            raise UnreadableError(f"dimension {key!r} has {found} categories, but a size of {size}.")
    size, values, status = math.prod(outline["size"]), dataset["value"], dataset.get("status")
    if isinstance(values, dict):
        listed = {*values, *(status if isinstance(status, dict) and with_blanks else ())}
        cells = np.sort(np.array([int(cell) for cell in listed], dtype=np.int64))
        if len(cells) and not 0 <= cells[0] <= cells[-1] < size:
            raise UnreadableError(f"has a value for a cell outside the {size:,} that its dimensions make.")
        cells = np.arange(size) if with_blanks and size <= _MOST_FILLED else cells
        values = [values.get(str(cell)) for cell in cells.tolist()]
    elif len(values) == size:
        check_size(size)
        cells = np.arange(size)
    else:
        cause = f"has {len(values):,} values where its dimensions make {size:,}. Is it truncated?"
        raise UnreadableError(cause)
    fields = cube_fields(dimensions, cells)
    fields.append(Field("value", pl.Series([as_text(value) for value in values], dtype=pl.String), "value"))
    if status:
        fields.append(Field("status", pl.Series(_flags(status, cells.tolist()), dtype=pl.String), "flag"))
    return Sheet(fields, numbered("value", cells + 1), titles, name)


def labels_of(dimension: dict[str, Any]) -> dict[str, str]:
    """The label of each of a dimension's codes, in their order."""
    names = dimension["category"].get("label") or {}
    index = dimension["category"].get("index") or list(names)
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    return {code: names.get(code) or code for code in codes}


def as_text(value: Any) -> str | None:
    """A JSON value as a cell. Fractions get an exponent, so that their dot can only be a decimal mark."""
    if isinstance(value, float) and math.isfinite(value):
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    return None if value is None else str(value)


def _dimension(key: str, dimension: dict[str, Any], role: str | None) -> Dimension:
    """The `extension` is where PxWeb puts the keywords ELIMINATION and REFPERIOD."""
    category, extension = dimension["category"], dimension.get("extension") or {}
    labels = {code: coded(str(code), str(text)) for code, text in labels_of(dimension).items()}
    total, children = extension.get("eliminationValueCode", ""), category.get("child") or {}
    categories = Field(
        coded(key, dimension.get("label") or key),
        pl.Series([*labels.values()], dtype=pl.String),
        role,
        total=labels.get(total),
        parents={labels.get(c, c): labels.get(p, p) for p, own in children.items() for c in own},
        adds_up=extension.get("elimination") is True and not total,
    )
    units = [(category.get("unit") or {}).get(code) or {} for code in labels]
    days = extension.get("refperiod") or {}
    attributes = [
        *attribute("unit", [u.get("label") or u.get("base") or u.get("symbol") for u in units], "unit"),
        *attribute("multiplier", [as_text(u.get("multiplier") or None) for u in units], "multiplier"),
        *attribute("refperiod", [days.get(code) for code in labels], "day"),
    ]
    return Dimension(categories, attributes)


def _flags(status: Any, cells: list[int]) -> list[str | None]:
    if isinstance(status, dict):
        return [as_text(status.get(str(cell))) for cell in cells]
    listed = status if isinstance(status, list) else [status]
    return [as_text(listed[cell if len(listed) > 1 else 0]) for cell in cells]
