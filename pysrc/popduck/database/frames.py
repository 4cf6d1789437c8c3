"""Models fetched as data frames, in typed groups. DuckDB can give no more while it reads a model's stream."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import polars as pl

from popduck.database.cells import Cells
from popduck.study.projections import Projection


@dataclass(frozen=True)
class Frames:
    """The rows that one job needs. A subclass has a field for each model."""

    @classmethod
    def fetch(cls, **relations: Any) -> Self:
        """Read each field from the DuckDB relation of that name."""
        return cls(**{name: relation.pl() for name, relation in relations.items()})

    def where(self, **values: str) -> Self:
        """Only the rows of one `projection`, or one of its scenarios, in the frames with those columns."""
        frames = vars(self).items()
        return replace(
            self, **{name: rows.filter(**values) for name, rows in frames if {*values} <= {*rows.columns}}
        )


@dataclass(frozen=True)
class Bases(Frames):
    """Rows of `stg_projections`, `projection_territories` and `projection_stocks`."""

    projections: pl.DataFrame
    members: pl.DataFrame
    stocks: pl.DataFrame

    def each(self) -> Iterator[tuple[str, Projection, Self]]:
        """Each projection's name, settings and rows."""
        return ((name, spec, self.where(projection=name)) for name, spec in stored(self.projections))

    def cells(self, base_year: int, open_age: int, by_subgroup: bool | None) -> Cells:
        """One projection's territories, with their base population."""
        return Cells.of(self.members, self.stocks.filter(year=base_year), bool(by_subgroup), open_age)


def stored(projections: pl.DataFrame) -> Iterator[tuple[str, Projection]]:
    """Names and settings from rows of `stg_projections`, which were validated before they were stored."""
    for name, settings in projections.sort("projection").select("projection", "settings").rows():
        yield name, Projection.model_construct(**json.loads(settings))


def scheduler_of(projections: pl.DataFrame) -> str | None:
    """The address of the build's Dask scheduler, from rows of `stg_projections`."""
    return next(iter(projections["scheduler"]), None)
