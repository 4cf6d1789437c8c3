"""Figures that are given for groups of cells, such as a province's total or one town's women."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio
from popduck.engine.ledger import OWN, Figure, Ledger, Reading


@dataclass(frozen=True)
class Sums:
    """What some groups of cells must add up to in each year.

    `values` is [year, group], and NaN where nothing is asked. `group` [year, territory, subgroup, sex] is
    each cell's group, or -1. Only the territories that it `moves` [year, territory] are changed to meet a
    value, though all count toward it. The figures were given for the territories themselves, or for their
    ancestors at a `tier`.
    """

    values: Floats
    group: Ints
    moves: Bools
    tier: int = OWN

    @classmethod
    def of_each(cls, values: Floats) -> Self:
        """From `values` [year, territory]."""
        count = values.shape[1]
        return cls(values, np.arange(count).reshape(1, -1, 1, 1), np.ones((1, count), dtype=bool))

    def missing(self, lead: int, found: Floats) -> Floats:
        """For each cell, by how much `found` [territory, subgroup, sex] falls short in its group, or NaN."""
        values = np.append(self.values[min(lead, len(self.values) - 1)], np.nan)
        return floats(values[self._group(lead)] - self.total(lead, found))

    def total(self, lead: int, cells: Floats) -> Floats:
        """For each cell, the sum of `cells` [territory, subgroup, sex] over its group."""
        group = np.broadcast_to(self._group(lead), cells.shape) + 1
        return floats(np.bincount(group.ravel(), cells.ravel())[group])

    def shares(self, lead: int, weights: Floats) -> Floats:
        """`weights` [territory, subgroup, sex, age], scaled to 1 over the cells that each group moves."""
        weights = weights * self.moved(lead)[:, None, None, None]
        return ratio(weights, self.total(lead, weights.sum(axis=-1))[..., None])

    def ask(
        self,
        ledger: Ledger,
        measure: str,
        found: Floats,
        missing: Floats,
        read: Reading,
        is_stock: bool = False,
    ) -> Bools:
        """Tell the `ledger` each territory's part of the values. Returns the territories that are moved."""
        is_given = ~np.isnan(missing)
        asked = found + missing / self.total(ledger.lead, np.ones_like(found))
        some = np.asarray(is_given.any(axis=(1, 2)))
        ledger.ask(
            Figure(measure, self.tier, is_stock),
            np.where(some, np.nansum(asked, axis=(1, 2)), np.nan),
            lambda account: (read(account) * is_given).sum(axis=(1, 2)),
        )
        return some & self.moved(ledger.lead)

    def moved(self, lead: int) -> Bools:
        """[territory]: that year's `moves`."""
        return np.asarray(self.moves[min(lead, len(self.moves) - 1)])

    def _group(self, lead: int) -> Ints:
        return np.asarray(self.group[min(lead, len(self.group) - 1)])
