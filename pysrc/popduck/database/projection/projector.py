"""Applies one projection's method to each of its scenarios."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from popduck.database.accuracy.evidence import HistoryTables
from popduck.database.accuracy.plans import tested_method
from popduck.database.cells import Cells
from popduck.database.countries import Country
from popduck.database.frames import Frames
from popduck.database.projection.assumed import AssumedTables, yearly
from popduck.database.projection.built_rates import BuiltRates, RateTables
from popduck.database.projection.changes import ChangeTables
from popduck.database.projection.migration import FlowTables, net_change
from popduck.database.projection.parents import Parent, TableParent
from popduck.database.projection.plans import PlanTables
from popduck.database.projection.problems import Blocks, Trend, balances_apart, not_through_parent
from popduck.database.projection.totals import TotalTables
from popduck.demography import smallarea
from popduck.demography.arrays import SEXES, Floats, ratio
from popduck.demography.reversion import USUAL_RATE, usual_rate
from popduck.engine import Problem, small_area
from popduck.engine.builders import FERTILITY
from popduck.engine.methods import METHODS
from popduck.engine.published_control import completed
from popduck.engine.trajectories import migration_swing
from popduck.errors import some
from popduck.study.projections import OBSERVED, Projection
from popduck.study.scenarios import BUILT_IN_HYPOTHESES, Stated


@dataclass(frozen=True)
class MethodTables(Frames):
    """Rows of `projection_aggregates`, `share_trends` and `small_area_plans`."""

    aggregates: pl.DataFrame
    share_trends: pl.DataFrame
    plans: pl.DataFrame


@dataclass(frozen=True)
class Projector:
    """One projection's rows, and what its scenarios have in common."""

    spec: Projection
    cells: Cells
    stocks: pl.DataFrame
    tables: MethodTables
    past: HistoryTables
    rates: RateTables
    flows: FlowTables
    totals: TotalTables
    country: Country | None

    def project(
        self,
        scenario: str,
        stated: Stated,
        assumed: AssumedTables,
        plans: PlanTables,
        changes: ChangeTables,
        parent: Parent | None,
    ) -> Floats | Blocks:
        """The scenario's problems; or, where there is no sex and age, its totals [territory, year]."""
        spec, kind = self.spec, METHODS[self.spec.method].projects
        if kind == "shares" and parent:
            return self._shares(parent)
        scopes = self.flows.registered["scope"].unique().to_list() * (spec.migration != "residual")
        assumed, totals = balances_apart(stated, assumed, self.totals.where(scenario=scenario), spec, scopes)
        stated, assumed = not_through_parent(stated, assumed, spec, parent)
        mortality = self._aimed_mortality(stated, assumed) if spec.model_family else self._mortality
        trend = Trend(
            self.cells,
            spec,
            stated,
            mortality,
            self._fertility,
            self.flows,
            assumed,
            totals,
            parent,
            self._outlook,
        )
        if stated.migration.range_share and not spec.control:  # a control decides the number of migrants
            central = replace(trend, stated=Stated()).blocks if kind == "cohorts" or self._has_rates else None
            swing = migration_swing(self._history, self.cells.root, central, self._built_in, len(spec.steps))
            trend = replace(trend, outlook=self._outlook.with_columns(swing=swing))
        found = trend.blocks if kind == "cohorts" else self._small_area(trend, plans)
        if isinstance(found, np.ndarray):
            if changes.added.height or changes.rates.height:
                raise ValueError(
                    "developments, extra_migration and what_ifs need a base by sex and age in every territory"
                )
            return found

        def whole(block: Cells) -> Problem:
            problem = plans.applied_to(found.of(block), block, spec)
            if isinstance(parent, TableParent) and spec.control != OBSERVED:
                problem = completed(problem)
            return changes.applied_to(problem, block, not spec.control)

        return replace(found, of=whole)

    @cached_property
    def _mortality(self) -> BuiltRates:
        return self.rates.built_mortality(self.spec, {})

    @cached_property
    def _fertility(self) -> BuiltRates:
        built = self.rates.built_fertility(self.spec, self.country)
        converges = FERTILITY[self.spec.fertility].converges
        return built.converging(self.cells, len(self.spec.steps)) if converges else built

    @cached_property
    def _history(self) -> smallarea.History:
        return self.past.history(self.cells, self.stocks, self.spec)

    @cached_property
    def _outlook(self) -> pl.DataFrame:
        swing = np.zeros((len(self.cells), len(self.spec.steps)))
        usual = usual_rate(self._mortality.life_expectancy(self.cells), self.spec.base_year)
        return self.flows.courses(
            self.cells, self.spec, usual, self.country, self.totals.latest_migration(self.cells)
        ).with_columns(swing=swing)

    @cached_property
    def _has_rates(self) -> bool:
        return self._history.has_ages and all(
            self.cells.among(built.users).all() for built in (self._mortality, self._fertility)
        )

    def _built_in(self, name: str) -> tuple[Floats, Floats]:
        """[year]: the children that a built-in hypothesis adds, and its factor on death rates."""
        fertility, mortality = BUILT_IN_HYPOTHESES.fertility[name], BUILT_IN_HYPOTHESES.mortality[name]
        return yearly(fertility.change, 0, self.spec), yearly(mortality.factor, 1, self.spec)

    def _aimed_mortality(self, stated: Stated, assumed: AssumedTables) -> BuiltRates:
        """The last life expectancy that the scenario gives for each sex chooses the final model table."""
        target = assumed.target("life_expectancy", stated.mortality, self.cells, self.spec)
        if (
            stated.mortality.constant
            or target is None
            or (target.group[..., 0] == target.group[..., 1]).all()
        ):
            return self._mortality
        first = np.array([row[~np.isnan(row)][0] for row in target.values])
        last = target.by_cell(target.paths(first, self.spec.steps)[-1], 0.0)[:, 0]
        sources = self.cells.column(self.rates.sources.filter(component="mortality"), "rates_from_id")
        aims = {
            (source, sex): last[row, at] for row, source in enumerate(sources) for at, sex in enumerate(SEXES)
        }
        return self.rates.built_mortality(self.spec, aims)

    def _shares(self, parent: Parent) -> Floats:
        cells, parents = self.cells, parent.totals(self.cells, self.spec)
        base = cells.members["population"].to_numpy()
        share, trend = (
            cells.column(self.tables.share_trends, name).to_numpy() for name in ("share", "ratio")
        )
        share = np.where(np.isnan(share), ratio(base, parents[cells.area, 0]), share)
        is_whole = cells.whole_areas(self.tables.aggregates) & bool(self.spec.control)
        totals = small_area.shares_of(parents, share, np.nan_to_num(trend, nan=1.0), cells.area, is_whole)
        return np.column_stack([base, totals[:, 1:]])

    def _small_area(self, trend: Trend, plans: PlanTables) -> Floats | Blocks:
        """The method projects the stocks, and the problems give them births, deaths and migration."""
        cells, spec, stated, given = self.cells, self.spec, trend.stated, None
        if parent := trend.parent:
            if len(partial := cells.area_ids.filter(~cells.whole_areas(self.tables.aggregates))):
                raise ValueError(
                    f"the territories do not cover {some(partial)}, so they cannot add up to the control."
                    ' Remove control, add the rest as one more territory, or use method = "shares"'
                )
            given = small_area.Given(
                parent.totals(cells, spec)[:, 1:],
                parent.steps(cells, spec),
                plans.special_by_area(cells, spec),
            )
        is_varied = any(stated.model_dump(exclude_unset=True).values())
        projection = small_area.SharingOut(
            spec,
            tested_method(spec, self.tables.plans)[1],
            trend.blocks if self._has_rates else None,
            replace(trend, stated=Stated()).blocks,
            net_change(stated.migration, trend.outlook["swing"].to_numpy().T, spec) if is_varied else None,
            self.country.growth if self.country else USUAL_RATE,
        ).projected(self._history, given)
        if projection.ages is None:
            return np.column_stack([self._history.base, projection.totals])

        def following(block: Cells) -> Problem:
            rows = np.flatnonzero(cells.among(block.members))
            own = trend.of(block) if self._has_rates else None
            return small_area.following(projection, spec, rows, cells.area[rows], block.base, own)

        return replace(trend.blocks, of=following)
