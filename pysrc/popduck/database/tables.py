"""The models that a Python model reads, by name."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from popduck.database.cells import Cells
from popduck.database.settings import stored_projection
from popduck.study.projections import Projection


class Tables:
    """Small tables, all fetched at once: DuckDB cannot be asked for more while it reads a model's stream."""

    def __init__(self, **relations: Any) -> None:
        self._frames: dict[str, pl.DataFrame] = {
            name: relation if isinstance(relation, pl.DataFrame) else relation.pl()
            for name, relation in relations.items()
        }

    def __getitem__(self, name: str) -> pl.DataFrame:
        return self._frames[name]

    def where(self, column: str, value: str) -> "Tables":
        """Only the rows with this value, in the tables that have both the column and a `projection`."""
        return Tables(
            **{
                name: frame.filter(pl.col(column) == value)
                if {column, "projection"} <= {*frame.columns}
                else frame
                for name, frame in self._frames.items()
            }
        )

    def projections(self) -> Iterator[tuple[str, Projection, "Tables"]]:
        """Each projection's name, settings and rows."""
        for name, settings in self["projections"].sort("projection").select("projection", "settings").rows():
            yield name, stored_projection(settings), self.where("projection", name)

    def cells(self, spec: Projection, open_age: int, by_subgroup: bool) -> Cells:
        """One projection's territories, from the tables `members` and `stocks`."""
        base = self["stocks"].filter(pl.col("year") == spec.base_year)
        return Cells.of(self["members"], base, by_subgroup, open_age)
