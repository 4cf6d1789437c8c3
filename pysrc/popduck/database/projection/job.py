"""What one run has to go on."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.tables import Tables
from popduck.demography import Rule
from popduck.demography.arrays import Floats
from popduck.demography.trends import path_through
from popduck.study.projections import Projection
from popduck.study.scenarios import Component, path_points

if TYPE_CHECKING:
    from popduck.database.projection.controls import Control

MOST_WITH_RATES = 500
"""Past so many territories, a projection stores their rates by age only if asked to."""

_BLOCK = 3200
"""The territory-years at which a block is closed. A year of such a block stays in the CPU's cache."""

Kept = TypeVar("Kept")


@dataclass(frozen=True)
class Setting:
    """One projection: what its scenarios and blocks share."""

    name: str
    spec: Projection
    tables: Tables
    is_parent: bool = False
    _made: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def cells(self) -> Cells:
        """All its territories."""
        return self.tables.cells(self.spec, self.spec.open_age, bool(self.spec.subgroups))

    @property
    def aggregates(self) -> pl.DataFrame:
        """The ancestors and zones that its territories cover."""
        return self.tables["aggregates"]

    @cached_property
    def assumed_items(self) -> set[str]:
        """The assumed tables and measures that any of its territories takes, in any scenario."""
        return set(self.tables["assumed_sources"]["item"].unique())

    @cached_property
    def hypotheses(self) -> dict[tuple[str, str], dict[str, Any]]:
        """The keys stated for each scenario and component."""
        rows = self.tables["scenarios"].select("scenario", "component", "settings").rows()
        return {(scenario, component): json.loads(stated) for scenario, component, stated in rows}

    @property
    def keeps_rates(self) -> bool:
        """Whether the territories' rates by age are stored."""
        return len(self.cells) <= MOST_WITH_RATES if self.spec.keep_rates is None else self.spec.keep_rates

    @property
    def male_share(self) -> float:
        """The share of boys among births: the user's, the registered one, or 105 in 205."""
        given = [self.spec.male_share_at_birth, *self.tables["male_shares"]["male_share"], 105 / 205]
        return float(next(share for share in given if share is not None))

    def once(self, name: str, make: Callable[[], Kept]) -> Kept:
        """`make()`, worked out on first use."""
        if name not in self._made:
            self._made[name] = make()
        made: Kept = self._made[name]
        return made


@dataclass(frozen=True)
class Job:
    """One scenario of a projection, for all its territories or for a block of whole control areas.

    `parent` is the series named by `control` or `parent`.
    """

    setting: Setting
    scenario: str
    tables: Tables
    cells: Cells
    parent: "Control | None"

    @property
    def spec(self) -> Projection:
        """The projection's settings."""
        return self.setting.spec

    @property
    def rule(self) -> Rule:
        """How a step is taken."""
        return Rule(self.spec.step, self.spec.migrants_exposed, self.spec.birth_basis)

    @property
    def years(self) -> Floats:
        """The years in which a step is taken."""
        return np.arange(self.spec.base_year, self.spec.horizon, dtype=np.float64)

    def hypothesis(self, component: Component) -> dict[str, Any]:
        """The keys stated for this component of the scenario."""
        return self.setting.hypotheses[self.scenario, component]

    def path(self, points: dict[str, float] | None, start: float) -> Floats:
        """[year]: a hypothesis's path, which leaves from `start` in the year before the base."""
        base = self.spec.base_year
        known = dict([(base - 1, start), *path_points(points or {}, base)])
        years = np.array(sorted(known), dtype=np.float64)
        return path_through(years, np.array([known[int(year)] for year in years]), self.years)

    def blocks(self) -> Iterator[tuple[slice, "Job"]]:
        """The job cut into runs of whole areas, each with its rows of the whole."""
        first = 0
        for last in np.flatnonzero(np.diff(self.cells.area, append=-1)) + 1:
            if (last - first) * len(self.years) >= _BLOCK or last == len(self.cells):
                rows = slice(first, int(last))
                yield rows, replace(self, cells=self.cells.part(rows))
                first = int(last)
