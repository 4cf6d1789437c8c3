"""Makes the engine's problems for one scenario of a projection, a block of control areas at a time."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.projection.assumed import AssumedTables, stated_points
from popduck.database.projection.built_rates import BuiltRates
from popduck.database.projection.migration import FlowTables, migration, net_only
from popduck.database.projection.parents import Parent, RunParent
from popduck.database.projection.vital_rates import fertility, mortality
from popduck.demography import Rule
from popduck.engine import Control, Problem
from popduck.engine.builders import builders_of
from popduck.engine.executors import on_threads
from popduck.engine.methods import METHODS
from popduck.study.projections import Projection
from popduck.study.scenarios import MEASURES, Stated

_BLOCK = 3200
"""The territory-years at which a block is closed. A year of such a block stays in the CPU's cache."""
_BY_PEOPLE = 0.5
"""By default, this share of the migrants that a control adds is shared out by population."""


def not_through_parent(
    stated: Stated, assumed: AssumedTables, spec: Projection, parent: Parent | None
) -> tuple[Stated, AssumedTables]:
    """The scenario without what reaches the territories through their parent, and so would count twice."""
    is_run, own, sources = isinstance(parent, RunParent), {}, assumed.sources
    for component, builder in builders_of(spec).items():
        keys = getattr(stated, component).model_dump(exclude_unset=True)
        if is_run and builder.from_parent:
            keys = {key: value for key, value in keys.items() if key == "zero"}
        # Numbers of migrants come through any control, and levels of rates only through a projection.
        if (
            (is_run or spec.control)
            if component == "migration"
            else is_run and (spec.control or builder.from_parent)
        ):
            keys = {key: value for key, value in keys.items() if not key.startswith(MEASURES[component])}
            sources = sources.filter(pl.col("is_own") | ~pl.col("item").is_in(MEASURES[component]))
        own[component] = keys
    return Stated.model_validate(own), replace(assumed, sources=sources)


@dataclass(frozen=True)
class Blocks:
    """A scenario's problems. `of` makes that of any whole areas among the `cells`.

    They come in blocks of about `size` territories, which is infinite if they must all be solved together.
    """

    cells: Cells
    size: float
    of: Callable[[Cells], Problem]

    def __iter__(self) -> Iterator[Problem]:
        return on_threads(self.of, self.cells.blocks(self.size))

    def around(self, ids: Collection[str]) -> Cells:
        """The fewest territories that include these and can be solved alone."""
        is_wanted = self.cells.members["territory_id"].is_in(list(ids)).to_numpy() | np.isinf(self.size)
        return self.cells.part(np.flatnonzero(np.isin(self.cells.area, self.cells.area[is_wanted])))


@dataclass(frozen=True)
class Trend:
    """All that one scenario assumes of the ordinary people, before any homes or what-ifs."""

    cells: Cells
    spec: Projection
    stated: Stated
    mortality: BuiltRates
    fertility: BuiltRates
    flows: FlowTables
    assumed: AssumedTables
    parent: Parent | None
    outlook: pl.DataFrame

    @cached_property
    def blocks(self) -> Blocks:
        """There is only one if the territories exchange migrants, or meet a target together across areas."""
        spec, shared = self.spec, self.assumed.sources.filter(~pl.col("is_own"))["item"]
        spans_areas = not spec.control and any(
            stated_points(getattr(self.stated, component), measure, spec)
            or (component != "migration" and measure in shared)
            for component, measures in MEASURES.items()
            for measure in measures
        )
        spans_areas |= bool(self.stated.migration.convergence and not spec.control)
        is_whole = spans_areas or spec.internal_migration != "none"
        return Blocks(self.cells, np.inf if is_whole else _BLOCK / len(spec.steps), self.of)

    def of(self, block: Cells) -> Problem:
        """One block's problem."""
        spec, stated, assumed, parent = self.spec, self.stated, self.assumed, self.parent
        return Problem(
            block.base,
            spec.base_year,
            spec.horizon,
            mortality(block, spec, stated.mortality, self.mortality, assumed, parent),
            fertility(block, spec, stated.fertility, self.fertility, assumed, parent),
            migration(block, spec, stated.migration, self.flows, assumed, parent, self.outlook),
            Rule(spec.step, spec.migrants_exposed, spec.birth_basis),
            (
                Control(
                    block.area, parent.steps(block, spec), self._is_gross, _BY_PEOPLE * spec.migration_reverts
                ),
            )
            if parent and spec.control
            else (),
        )

    @cached_property
    def _is_gross(self) -> bool:
        method = METHODS[self.spec.method]
        by_cohort = method.projects == "cohorts" or method.steers
        return by_cohort and not net_only(self.cells, self.spec, self.stated.migration, self.assumed).any()
