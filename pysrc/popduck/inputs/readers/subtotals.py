"""Keeps a subtotal from being added to its own parts, when a breakdown with no total is added up.

In `frame`, the column `name` has the breakdown's labels, and rows with the same `keys` are added up.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
import polars as pl

from popduck.errors import some
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, label_of, shown

_ROWS_COMPARED = 200
_MOST_FOR_ANY_SUBSET = 10
_CHANCE = 0.01
"""A label that equals a sum of others is refused if that is less likely than this to be a coincidence."""


def outermost(labels: Sequence[str], parents: Mapping[str, str]) -> list[str]:
    """The labels that the format's hierarchy does not put inside another of them."""

    def is_inside(label: str) -> bool:
        seen = {label}
        while (label := parents.get(label, label)) not in seen:
            if label in labels:
                return True
            seen.add(label)
        return False

    return [label for label in labels if not is_inside(label)]


def covers_the_rest(frame: pl.DataFrame, name: str, keys: list[str], figure: str, label: str) -> bool:
    """Whether the label's figures are nowhere less than any other's."""
    own = pl.col(figure).filter(pl.col(name) == label).sum()
    return bool(frame.group_by(keys).agg(covers=own >= pl.max(figure))["covers"].all())


def parts_to_add(
    frame: pl.DataFrame, one: Field, name: str, keys: list[str], figure: str, reading: Reading
) -> pl.DataFrame:
    """The rows whose sum counts everybody once."""
    labels = frame[name].unique(maintain_order=True).to_list()
    kept = outermost(labels, one.parents)
    reading.note_dropped([label for label in labels if label not in kept], "in_category")
    # A category that was not in use in a year is blank throughout it, and hides nobody.
    year = [pl.col("year")] if "year" in frame.columns else [pl.lit(0)]
    is_unused = (pl.col(figure).count().over(name, *year) == 0) & (pl.col(figure).count().over(year) > 0)
    is_unused &= pl.len().over(name, *year) > 1
    reading.note_dropped(frame.filter(is_unused)[name].unique(maintain_order=True).to_list(), "blank_year")
    frame = frame.filter(pl.col(name).is_in(kept, nulls_equal=True), ~is_unused)
    check_no_subtotal(frame, one.called, name, keys, figure, reading)
    return frame


def check_no_subtotal(
    frame: pl.DataFrame, called: str, name: str, keys: list[str], figure: str, reading: Reading
) -> None:
    """Refuse a label that is the sum of others, or warn of it if that could be chance."""
    labels = frame[name].unique(maintain_order=True).to_list()
    cells = frame.select(row=pl.struct(keys).hash(), label=name, value=pl.col(figure).fill_null(0))
    largest = cells.group_by("row").agg(pl.sum("value")).sort("value", "row").tail(_ROWS_COMPARED)
    cells = cells.join(largest.select("row").with_row_index("at"), on="row")
    values = np.zeros((len(labels), largest.height))
    position = {label: index for index, label in enumerate(labels)}
    values[[position[label] for label in cells["label"]], cells["at"].to_numpy()] = cells["value"].to_numpy()
    used = np.flatnonzero(values.any(axis=1)).tolist()
    for whole in used:
        for tried, parts in enumerate(_subsets(used, whole, values), start=1):
            if not np.allclose(values[parts].sum(axis=0), values[whole], rtol=0, atol=1e-6):
                continue
            is_sure = np.log(tried * len(used)) - np.log1p(np.unique(values[whole])).sum() < np.log(_CHANCE)
            total, names = shown(labels[whole]), [shown(labels[part]) for part in parts]
            cure = option("drop", f'"{called}:{label_of(labels[whole])}"')
            if is_sure and (len(parts) > 1 or reading.table.couples):
                raise UnreadableError(
                    f"in {called!r}, {total} equals {'the sum of ' * (len(parts) > 1)}{some(names)}, "
                    f"so adding them up would count people twice. Leave it out with {cure}."
                )
            if len(parts) > 1:
                reading.note("subtotal", column=called, whole=total, parts=names, option=cure)
                return


def _subsets(used: list[int], whole: int, values: np.ndarray) -> Iterator[list[int]]:
    """The labels that might make up `whole`: all the rest, a run beside it or, among a few, any."""
    smaller = [index for index in used if index != whole and (values[index] <= values[whole] + 1e-6).all()]
    yield smaller
    for side in ([i for i in smaller if i > whole], [i for i in reversed(smaller) if i < whole]):
        reached = np.searchsorted(values[side].sum(axis=1).cumsum(), values[whole].sum() - 1e-6)
        yield side[: reached + 1]
    if len(smaller) <= _MOST_FOR_ANY_SUBSET:
        yield from (list(parts) for size in range(2, len(smaller)) for parts in combinations(smaller, size))
