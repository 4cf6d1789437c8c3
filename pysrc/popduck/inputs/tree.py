"""The territorial tree as the checks of a study walk it, before there is a database."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import polars as pl

from popduck.inputs.lifespans import NEVER, lifespans


@dataclass(frozen=True)
class Coverage:
    """For one year: the territories whose own rows are used, and those that lack the rows they need."""

    counted: list[str]
    missing: list[str]


class Tree:
    """Parents, children and levels, and the years in which each territory was counted."""

    def __init__(self, territories: pl.DataFrame, changes: pl.DataFrame, population: pl.DataFrame) -> None:
        self.parent: dict[str, str | None] = dict(territories.select("territory_id", "parent_id").rows())
        self.level: dict[str, str] = dict(territories.select("territory_id", "level").rows())
        self.partial = set(territories.filter("partial")["territory_id"])
        self.children: dict[str | None, list[str]] = defaultdict(list)
        for child, parent in self.parent.items():
            self.children[parent].append(child)

        self._changes = changes
        self.stocks = population.filter(~pl.col("is_margin"), pl.col("reference_date").is_null())
        self._counted = self.stocks.select("territory_id", "year", "source").unique()
        self.lifespans = lifespans(territories, changes, population)
        # With a single year of counts, nothing shows that a territory left out of it is new.
        is_sure = ~pl.col("is_presumed_new") | (self._counted["year"].n_unique() > 1)
        years = self.lifespans.select("territory_id", pl.when(is_sure).then("first_year"), "last_year")
        self._years = {key: range(first or 0, (last or NEVER) + 1) for key, first, last in years.rows()}

    def at(self, level: str) -> list[str]:
        """The territories of a level."""
        return [territory for territory, own in self.level.items() if own == level]

    def upward(self, territory: str | None) -> Iterator[str]:
        """The territory, then each of its ancestors."""
        while territory is not None:
            yield territory
            territory = self.parent[territory]

    def exists(self, territory: str, year: int) -> bool:
        """Whether it has been formed, and has not merged, by 1 January of `year`."""
        return year in self._years[territory]

    def root(self, territory: str) -> str:
        """Its highest ancestor."""
        return [*self.upward(territory)][-1]

    def above(self, territories: Iterable[str]) -> set[str]:
        """The territories with all their ancestors."""
        found = set(territories)
        parents = {self.parent[territory] for territory in found}
        return found.union(*map(self.upward, parents))

    def with_ages(self, year: int) -> set[str]:
        """The territories that were counted by age in `year`, with all their ancestors."""
        return self.above(self.stocks.filter(year=year).drop_nulls("age_from")["territory_id"].unique())

    def heirs(self, year: int) -> dict[str, str]:
        """The territories that had merged whole into one other by `year`, and which holds them in that year.

        One that was never counted is left out: its people are already in its heir's figures.
        """
        changes = self._changes.filter(pl.col("year") <= year, pl.len().over("year", "from_id") == 1)
        into = {
            part: heir
            for when, part, heir in changes.select("year", "from_id", "to_id").rows()
            if self._years[part].stop == when
        }
        ids, heirs = self._counted["territory_id"], {}
        for part in ids.filter(ids.is_in(list(into))).unique().sort():
            chain = [part]
            while chain[-1] in into and into[chain[-1]] not in chain:
                chain.append(into[chain[-1]])
            heirs[part] = chain[-1]
        return heirs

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
            elif year in self._years[territory]:
                found.missing.append(territory)
        return Coverage(sorted(found.counted), sorted(found.missing))
