"""A study's data, once read and checked."""

from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

from popduck.inputs.editions import NONE
from popduck.inputs.readers.days import NEW_YEAR, Day
from popduck.inputs.tree import Tree

FILES = pl.Schema({"input_table": pl.String(), "file": pl.String(), "sha256": pl.String()})


@dataclass(frozen=True)
class Inputs:
    """Every declared table in its `Table.schema`, sorted by key and empty where the study has none.

    `notes` has what was assumed, filled in or found suspicious; `files` has what was read. File names are
    relative to the study's folder. A query stands as a file called `study.toml, queries.TABLE`.
    """

    tables: dict[str, pl.DataFrame]
    notes: pl.DataFrame
    files: pl.DataFrame
    day: Day = NEW_YEAR  # on which people are counted
    editions: dict[str, pl.DataFrame] = field(default_factory=NONE.copy)

    @cached_property
    def scenarios_in(self) -> dict[str, set[str]]:
        """The names in each table that has a column `scenario`."""
        named = {name: rows["scenario"] for name, rows in self.tables.items() if "scenario" in rows}
        return {name: set(column.unique().drop_nulls()) for name, column in named.items()}

    @cached_property
    def derived_measures(self) -> set[str]:
        """What can be worked out from the people by age."""
        return {*self.tables["derived_rates"]["measure"], *["households"][: self.tables["households"].height]}

    def published(self, name: str | None) -> pl.DataFrame:
        """The population of a published projection. It is empty if there is none of that name."""
        return self.tables["published_population"].filter(projection=name or "")

    @cached_property
    def tree(self) -> Tree:
        """The territories, and when each was counted."""
        return Tree(self.tables["territories"], self.tables["territory_changes"], self.tables["population"])
