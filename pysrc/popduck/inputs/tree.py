"""The territorial tree as the checks of a study walk it, before there is a database."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import polars as pl

from popduck.inputs.bundle import Inputs

MOST_UNFORMED = 0.1
"""The share of a parent's children that may be taken as not yet formed for having no population so far."""


@dataclass(frozen=True)
class Coverage:
    """For one year: the territories whose own rows are used, and those that lack the rows they need."""

    counted: list[str]
    missing: list[str]


class Tree:
    """Parents, children and levels, and the years in which each territory was counted."""

    def __init__(self, inputs: Inputs) -> None:
        territories, changes = inputs.tables["territories"], inputs.tables["territory_changes"]
        self.parent: dict[str, str | None] = dict(territories.select("territory_id", "parent_id").rows())
        self.level: dict[str, str] = dict(territories.select("territory_id", "level").rows())
        self.partial = set(territories.filter("partial")["territory_id"])
        self.children: dict[str | None, list[str]] = defaultdict(list)
        for child, parent in self.parent.items():
            self.children[parent].append(child)

        self.stocks = inputs.tables["population"].filter(
            ~pl.col("is_margin"), pl.col("reference_date").is_null()
        )
        self._counted = self.stocks.select("territory_id", "year", "source").unique()
        spans = self._counted.group_by("territory_id").agg(first=pl.min("year"), last=pl.max("year"))
        self._span = {territory: (first, last) for territory, first, last in spans.rows()}
        self._formed = dict(changes.sort("year", descending=True).select("to_id", "year").rows())
        self._ended = dict(changes.sort("year").select("from_id", "year").rows())
        self._has_history = self._counted["year"].n_unique() > 1

    def at(self, level: str) -> list[str]:
        """The territories of a level."""
        return [territory for territory, own in self.level.items() if own == level]

    def upward(self, territory: str | None) -> Iterator[str]:
        """The territory, then each of its ancestors."""
        while territory is not None:
            yield territory
            territory = self.parent[territory]

    def above(self, territories: Iterable[str]) -> set[str]:
        """The territories with all their ancestors."""
        return {ancestor for territory in territories for ancestor in self.upward(territory)}

    def coverage(self, territories: Iterable[str], year: int, source: str | None) -> Coverage:
        """Whose rows give these territories a population on 1 January of `year`."""
        rows = self._counted.filter(year=year)
        known = set((rows if source is None else rows.filter(source=source))["territory_id"])
        found, waiting = Coverage([], []), list(territories)
        while waiting:
            territory = waiting.pop()
            if territory in known:
                found.counted.append(territory)
            elif self.children.get(territory) and territory not in self.partial:
                waiting += self.children[territory]
            elif self._exists(territory, year):
                found.missing.append(territory)
        return Coverage(sorted(found.counted), sorted(found.missing))

    def _exists(self, territory: str, year: int) -> bool:
        """As the model `places` decides it."""
        first, last = self._span.get(territory, (9999, 0))
        if last < self._ended.get(territory, 0) <= year or year < self._formed.get(territory, 0) <= first:
            return False
        if first <= year or not self._has_history:
            return True
        starts = [
            self._span.get(sibling, (9999,))[0] if sibling not in self._formed else None
            for sibling in self.children[self.parent[territory]]
        ]
        earliest = min(start or 9999 for start in starts)
        late = sum(start is not None and start > earliest for start in starts)
        return bool(first == earliest or late > MOST_UNFORMED * len(starts))
