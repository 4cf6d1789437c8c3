"""Turns the dimensions of a cube, as PC-Axis and JSON-stat have them, into a label for each cell."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from popduck.inputs.readers.sheet import Field, check_size


class Dimension(NamedTuple):
    """A field with one row for each category, and others that describe each, such as its unit."""

    categories: Field
    attributes: Sequence[Field] = ()

    @property
    def size(self) -> int:
        """The number of categories."""
        return len(self.categories.values)


def attribute(heading: str, texts: Sequence[str | None], role: str) -> list[Field]:
    """A field with a text for each category, unless none has any."""
    return [Field(heading, pl.Series(texts, dtype=pl.String), role)] if any(texts) else []


def cube_fields(dimensions: Sequence[Dimension], cells: NDArray[np.int64]) -> list[Field]:
    """The fields of these cells of a cube whose last dimension runs fastest."""
    sizes = [dimension.size for dimension in dimensions]
    check_size(len(cells) * (len(sizes) + 1))
    fields, described = [], []
    for axis, (categories, attributes) in enumerate(dimensions):
        positions = cells // math.prod(sizes[axis + 1 :]) % sizes[axis]
        fields.append(replace(categories, values=categories.values.gather(positions)))
        described += [replace(one, values=one.values.gather(positions)) for one in attributes]
    return fields + described
