"""The territorial tree as the checks of a study walk it, before there is a database."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

from popduck.inputs.lifespans import NEVER, lifespans


class Coverage(NamedTuple):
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
        counts = self.stocks.group_by("territory_id", "year", "source")
        self.counted = counts.agg(has_ages=pl.col("age_from").count() > 0)
        self.lifespans = lifespans(territories, changes, population)
        # With a single year of counts, nothing shows that a territory left out of it is new.
        is_sure = ~pl.col("is_presumed_new") | (self.counted["year"].n_unique() > 1)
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
        return self.above(self.counted.filter("has_ages", year=year)["territory_id"])

    def heirs(self, year: int) -> dict[str, str]:
        """The territories that had merged whole into one other by `year`, and which holds them in that year.

        One that was never counted is left out: its people are already in its heir's figures.
        """
        into = {part: heir for _, part, heir, share in self._transfers(year) if share == 1}
        ids, heirs = self.counted["territory_id"], {}
        for part in ids.filter(ids.is_in(list(into))).unique().sort():
            chain = [part]
            while chain[-1] in into and into[chain[-1]] not in chain:
                chain.append(into[chain[-1]])
            heirs[part] = chain[-1]
        return heirs

    def past_parts(self, year: int) -> Iterator[tuple[str, str, float, int, int]]:
        """What each territory that changed by `year` was made of before.

        A row has the territory, a part, the share that it holds of that part, and the first and last year.
        """
        gains: dict[int, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
        for when, loser, gainer, share in self._transfers(year):
            gains[when][gainer][loser] = share
            gains[when][loser][loser] = gains[when][loser].get(loser, 0.0) - share
        counted = set(self.counted["territory_id"].unique()) if gains else set()
        for whole in sorted({each for own in gains.values() for each in own if self.exists(each, year)}):
            held = {whole: (1.0, NEVER)}
            found = []
            for when in sorted(gains, reverse=True):
                changes: dict[str, float] = defaultdict(float)
                for gainer, (own, _) in held.items():
                    for part, share in gains[when].get(gainer, {}).items():
                        changes[part] += own * share
                for part, change in changes.items():
                    own, until = held.get(part, (0.0, when - 1))
                    found.append((whole, part, own, when, until))
                    held[part] = own + change, when - 1
            found += [(whole, part, own, 0, until) for part, (own, until) in held.items()]
            found = [row for row in found if row[2] > 1e-9 and (row[1] in counted or row[1] == whole)]
            yield from found if len(found) > 1 else ()

    def _transfers(self, year: int) -> Iterator[tuple[int, str, str, float]]:
        """The changes up to `year` whose share is known: it is given, or the whole territory went one way."""
        changes = self._changes.filter(pl.col("year") <= year).select(
            "year", "from_id", "to_id", "share", is_only=pl.len().over("year", "from_id") == 1
        )
        for when, loser, gainer, share, is_only in changes.rows():
            if is_only and self._years[loser].stop == when:
                yield when, loser, gainer, 1.0
            elif share:
                yield when, loser, gainer, share

    def coverage(self, territories: Iterable[str], year: int, source: str | None) -> Coverage:
        """Whose rows give these territories a population on 1 January of `year`."""
        rows = self.counted.filter(year=year)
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
