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
from popduck.database.projection.totals import IS_REGISTERED, TotalTables
from popduck.database.projection.vital_rates import fertility, mortality
from popduck.demography import Rule
from popduck.demography.arrays import Bools
from popduck.engine import Control, Problem
from popduck.engine.builders import builders_of
from popduck.engine.constraints import Constraint, Held
from popduck.engine.executors import on_threads
from popduck.engine.given_events import GivenEvents, going_on_from
from popduck.engine.methods import METHODS
from popduck.engine.migration import ALL, INTERNAL, NET
from popduck.study.projections import Projection
from popduck.study.scenarios import MEASURES, Stated

_BLOCK = 3200
"""The territory-years at which a block is closed. A year of such a block stays in the CPU's cache."""
_CHECKED = {
    "total_fertility": ("fertility", "total_fertility"),
    "mean_age_at_birth": ("mean_age_at_birth",),
    "life_expectancy_male": ("mortality", "life_expectancy"),
    "life_expectancy_female": ("mortality", "life_expectancy"),
    "immigrants": ("immigration", "immigrants"),
    "emigrants": ("emigration", "emigrants"),
    "net_migration": ("net_migration",),
}
"""The ledger's measures, each with the assumed tables and levels that give it."""
_ROUNDS = 3
"""How often totals and a control are met in turn. It matters only where most territories are held."""
_BY_PEOPLE = 0.5
"""By default, this share of the migrants that a control adds is shared out by population."""


def balances_apart(
    stated: Stated, assumed: AssumedTables, totals: TotalTables, spec: Projection, scopes: Collection[str]
) -> tuple[AssumedTables, TotalTables]:
    """Leaves each row of `assumed_net_migration` in one of the two.

    One with no age is a total, unless it is for none of the past `scopes`. All give way to a hypothesis that
    states its numbers of migrants.
    """
    is_balance, scope = pl.col("item") == "net_migration", pl.col("scope").fill_null(ALL)
    if (
        spec.internal_migration != "none"
        and assumed.has("net_migration")
        and INTERNAL in assumed.schedules.filter(is_balance)["scope"]
    ):
        raise ValueError(
            f"assumed_net_migration has the scope {INTERNAL!r}, whose moves internal_migration works out."
            " Remove one of the two"
        )
    is_known, rows = scope.is_in([ALL, NET, *scopes]), totals.totals
    if stated.migration.zero or any(
        stated_points(stated.migration, each, spec) for each in MEASURES["migration"]
    ):
        assumed, rows = assumed.only(~is_balance), rows.filter(IS_REGISTERED)
    schedules = assumed.schedules.filter(~is_balance | pl.col("has_age") | ~is_known)
    return replace(assumed, schedules=schedules), replace(totals, totals=rows.filter(is_known))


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
            sources = sources.filter(pl.col("is_inside") | ~pl.col("item").is_in(MEASURES[component]))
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
    totals: TotalTables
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
        is_whole = spans_areas or self.totals.span_areas(self.cells) or spec.internal_migration != "none"
        return Blocks(self.cells, np.inf if is_whole else _BLOCK / len(spec.steps), self.of)

    def of(self, block: Cells) -> Problem:
        """One block's problem."""
        spec, stated, assumed, parent = self.spec, self.stated, self.assumed, self.parent
        problem = Problem(
            block.base,
            spec.base_year,
            spec.horizon,
            mortality(block, spec, stated.mortality, self.mortality, assumed, parent),
            fertility(block, spec, stated.fertility, self.fertility, assumed, parent),
            migration(block, spec, stated.migration, self.flows, assumed, parent, self.outlook),
            Rule(spec.step, spec.migrants_exposed, spec.birth_basis),
        )
        own, control = (
            self._given(block, pl.col("is_inside") if spec.control else pl.col("is_own")),
            list[Constraint](),
        )
        constraints: list[Constraint] = [Held(own)] if own else []
        if parent and spec.control:
            by_people = _BY_PEOPLE * spec.migration_reverts
            control.append(Control(block.area, parent.steps(block, spec), self._is_gross, by_people))
            if above := self._given(block, ~pl.col("is_inside") & ~pl.col("is_target")):
                constraints.append(Held(above, give_way=True))
        if self.totals.totals.is_empty():
            return replace(problem, constraints=(*constraints, *control))
        nowhere = np.zeros((len(spec.steps), len(block)), dtype=bool)
        moves = np.any([own.get(each, nowhere) for each in (*MEASURES["migration"], "net_migration")], axis=0)
        given, latest = (
            [
                *replace(self.totals, totals=self.totals.totals.filter(each)).constraints(
                    problem, block, self.cells, spec, taken
                )
            ]
            for each, taken in ((~IS_REGISTERED, moves), (IS_REGISTERED, nowhere))
        )
        is_assumed = {
            events: np.asarray(assumed.years_of(table, block, spec).any(axis=0))
            for events, table in (("births", "fertility"), ("deaths", "mortality"))
        }
        problem = going_on_from(
            problem, [each for each in latest if isinstance(each, GivenEvents)], is_assumed
        )
        rounds = [*given, *latest, *control] * (_ROUNDS if control or (given and latest) else 1)
        return replace(problem, constraints=(*constraints, *control, *rounds))

    def _given(self, block: Cells, wanted: pl.Expr) -> dict[str, Bools]:
        """Where and when [year, territory] the user gave each measure, by the sources that are `wanted`."""
        assumed, found = self.assumed.only(wanted), {}
        for measure, items in _CHECKED.items() if assumed.sources.height else ():
            if (years := np.any([assumed.years_of(item, block, self.spec) for item in items], axis=0)).any():
                found[measure] = np.asarray(years)
        return found

    @cached_property
    def _is_gross(self) -> bool:
        method = METHODS[self.spec.method]
        by_cohort = method.projects == "cohorts" or method.steers
        return by_cohort and not net_only(self.cells, self.spec, self.stated.migration, self.assumed).any()
