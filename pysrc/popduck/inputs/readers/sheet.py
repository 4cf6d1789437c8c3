"""The two forms that every file format is brought to: a grid of cells, and a sheet of named fields."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from popduck.inputs.readers import limits
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.vocabulary import plain

CODED = "\x1f"
"""Stands between the code and the label of a category."""


def coded(code: str | None, label: str) -> str:
    """One text for a category that a format gives both a code and a label."""
    return f"{code.strip()}{CODED}{label.strip()}" if code and code.strip() != label.strip() else label


def spellings(label: str) -> list[str]:
    """The label of a category, then its code if it has one."""
    return label.split(CODED)[::-1]


def label_of(category: str | None) -> str:
    """The label of a category, without its code."""
    return (category or "").rpartition(CODED)[2]


def shown(label: str | None) -> str:
    """A label as a message quotes it."""
    return repr(label_of(label)[:80])


@dataclass(frozen=True, eq=False)
class Field:
    """A column under its heading. `role` is set where the format, or later the reader, knows its meaning.

    `number` is what options call it, as in `#3`. A format may also say which label is the `total`, which
    labels have `parents` that include them, and whether the labels are parts that add up.
    """

    heading: str
    values: pl.Series
    role: str | None = None
    number: int = 0
    total: str | None = None
    parents: Mapping[str, str] = field(default_factory=dict)
    adds_up: bool = False

    @property
    def called(self) -> str:
        """Its heading or, if it has none, its number, as an option would give it."""
        return spellings(self.heading)[0].strip() or f"#{self.number}"

    def is_called(self, *names: str) -> bool:
        """Whether an option with any of these names means this field."""
        own = {f"#{self.number}", *spellings(self.heading)} - {""}
        return not set(map(plain, own)).isdisjoint(map(plain, names))

    @cached_property
    def _distinct(self) -> tuple[list[str | None], pl.Series]:
        unique = self.values.unique(maintain_order=True).drop_nulls()
        if unique.dtype == pl.String:
            index = self.values.cast(pl.Enum(unique)).to_physical().cast(pl.UInt32)
        else:
            index = self.values.replace_strict(unique, range(len(unique)), default=None).cast(pl.UInt32)
        texts = unique.cast(pl.String)
        if unique.dtype.is_float():
            texts = texts.str.strip_suffix(".0").replace("NaN", "")
        labels: list[str | None] = [re.sub(r"[^\S\x1f]+", " ", text).strip() or None for text in texts]
        return labels + [None] * index.has_nulls(), index.fill_null(len(unique))

    @property
    def labels(self) -> list[str | None]:
        """The distinct values as trimmed text, in order of appearance. A blank is None."""
        return self._distinct[0]

    @property
    def index(self) -> pl.Series:
        """Each row's position in `labels`."""
        return self._distinct[1]

    @cached_property
    def named(self) -> list[str]:
        """The labels that are not blank."""
        return list(dict.fromkeys(label for label in self.labels if label is not None))

    def spread(self, by_label: Sequence[Any], dtype: type[pl.DataType] = pl.String) -> pl.Series:
        """A value for each row, from a value for each label."""
        return pl.Series(by_label, dtype=dtype).gather(self.index)

    @property
    def texts(self) -> pl.Series:
        """Each row's label."""
        return self.spread(self.labels)

    def with_labels(self, labels: Sequence[str | None]) -> "Field":
        """With another label in place of each."""
        return replace(self, values=self.spread(labels))

    def is_in(self, labels: Collection[str | None]) -> pl.Series:
        """Which rows have one of these labels."""
        return self.where(labels.__contains__)

    def where(self, test: Callable[[str | None], bool]) -> pl.Series:
        """Which rows have a label that passes the test."""
        return self.spread([test(label) for label in self.labels], pl.Boolean)


@dataclass(frozen=True)
class Sheet:
    """Fields of one length, each row's place in the file, and the text around them.

    `separator` is that of a delimited file. `is_national` says that Spain's INE wrote it. `decimal` is the
    mark that the format prescribes. If it `is_sparse`, rows left out are zero. `notes` stand below it.
    """

    fields: list[Field]
    places: pl.Series
    titles: list[str] = field(default_factory=list)
    name: str = ""
    separator: str | None = None
    is_national: bool = False
    decimal: str | None = None
    is_sparse: bool = False
    notes: list[str] = field(default_factory=list)

    def having(self, *roles: str) -> list[Field]:
        """The fields in any of these roles."""
        return [one for one in self.fields if one.role in roles]

    def labels(self, *roles: str) -> list[str]:
        """The labels of the fields in any of these roles."""
        return [label for one in self.having(*roles) for label in one.named]

    def constant(self, value: Any, dtype: pl.DataType | type[pl.DataType] = pl.String) -> pl.Series:
        """The same value for every row."""
        return pl.repeat(value, len(self.places), dtype=dtype, eager=True)

    def filter(self, keep: pl.Series) -> "Sheet":
        """The rows to keep."""
        if keep.all():
            return self
        fields = [replace(one, values=one.values.filter(keep)) for one in self.fields]
        return replace(self, fields=fields, places=self.places.filter(keep))

    def plus(self, heading: str, label: str, role: str) -> "Sheet":
        """With a field that has the same label in every row."""
        numbers = [one.number for one in self.fields]
        number = max(numbers) + 1 if numbers and all(numbers) else 0
        return replace(self, fields=[*self.fields, Field(heading, self.constant(label), role, number)])


@dataclass(frozen=True)
class Grid:
    """Cells as text, null where empty, with the titles, headings and notes still among them.

    `widths` has the number of fields on each line of a delimited file, and `is_cut` says that its last line
    has no line ending. `name` is that of the worksheet or archive member, where places need it.
    `merged` has the column, first row and last row of each cell that spans rows, counted from 0.
    """

    cells: pl.DataFrame
    rows: pl.Series
    name: str = ""
    first_column: int = 0
    separator: str | None = None
    widths: pl.Series | None = None
    is_cut: bool = False
    titles: list[str] = field(default_factory=list)
    decimal: str | None = None
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    is_last: bool = True  # no other table stands below it

    def taken(self, rows: slice | list[int] | pl.Series) -> "Grid":
        """Only these rows."""
        widths = None if self.widths is None else self.widths[rows]
        return replace(self, cells=self.cells[rows], rows=self.rows[rows], widths=widths)


def check_size(count: int, most: int = 0, what: str = "cells", cure: str = "Split it by area.") -> None:
    """Refuse a table that is too large to hold."""
    if count > (most := most or limits.MOST_CELLS):
        raise UnreadableError(f"has {count:,} {what}; the limit is {most:,}. {cure}")


def numbered(word: str, numbers: pl.Series | NDArray[np.int64]) -> pl.Series:
    """Places such as `row 7`."""
    return (f"{word} " + pl.Series(numbers).cast(pl.String)).alias("place")


def splits_rows(one: Field, others: Sequence[Field]) -> bool:
    """Whether some rows differ in this field and in none of the others."""
    indexes = pl.DataFrame([field.index.alias(str(n)) for n, field in enumerate((one, *others))])
    return indexes.n_unique() > (indexes.drop("0").n_unique() if others else 1)


def recast(fields: list[Field], roles: Mapping[Field, str | None]) -> list[Field]:
    """The fields, some of them in a new role."""
    return [replace(one, role=roles[one]) if roles.get(one) else one for one in fields]
