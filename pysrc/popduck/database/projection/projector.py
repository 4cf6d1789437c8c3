"""Applies one projection's method to each of its scenarios."""

from collections.abc import Iterable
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
from popduck.database.projection.migration import FlowTables, net_change
from popduck.database.projection.parents import Parent
from popduck.database.projection.plans import PlanTables
from popduck.database.projection.problems import Problems, not_through_parent
from popduck.demography import smallarea
from popduck.demography.arrays import SEXES, Floats, membership, ratio
from popduck.demography.control import Areas
from popduck.demography.reversion import usual_rate
from popduck.demography.uncertainty import Places
from popduck.engine import Problem, retracing, small_area
from popduck.engine.builders import FERTILITY
from popduck.engine.executors import on_threads
from popduck.engine.methods import METHODS
from popduck.engine.trajectories import migration_to_reach, pooled
from popduck.errors import some
from popduck.study.projections import Projection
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
    country: Country | None

    def project(
        self, stated: Stated, assumed: AssumedTables, plans: PlanTables, parent: Parent | None
    ) -> Floats | Iterable[Problem]:
        """The scenario's problems; or, where there is no sex and age, its totals [territory, year]."""
        spec, kind = self.spec, METHODS[self.spec.method].projects
        if kind == "shares" and parent:
            return self._shares(parent)
        stated, assumed = not_through_parent(stated, assumed, spec, parent)
        mortality = self._aimed_mortality(stated, assumed) if spec.model_family else self._mortality
        problems = Problems(
            self.cells, spec, stated, mortality, self._fertility, self.flows, assumed, parent, self._outlook
        )
        if stated.migration.range_share and not spec.control:  # a control decides the number of migrants
            swing = self._swing(replace(problems, stated=Stated()), kind == "cohorts" or self._has_rates)
            problems = replace(problems, outlook=self._outlook.with_columns(swing=swing))
        return replace(problems, plans=plans) if kind == "cohorts" else self._small_area(problems, plans)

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
        return self.flows.courses(self.cells, self.spec, usual, self.country).with_columns(swing=swing)

    @cached_property
    def _has_rates(self) -> bool:
        return self._history.has_ages and all(
            self.cells.among(built.users).all() for built in (self._mortality, self._fertility)
        )

    def _swing(self, central: Problems, has_rates: bool) -> Floats:
        """[territory, year]: the net migrants per person that `high` adds, and `low` takes away.

        They take each region from `central` to the ends of its 80% range. There are none in the years in
        which those scenarios' fertility and mortality go far enough alone.
        """
        history, root, spec = self._history, self.cells.root, self.spec
        places = Places.of(history.pace(), history.base, history.area, history.has_ages, membership(root))
        widths = places.area_widths(len(spec.steps))[..., 0]
        if not has_rates:
            return np.diff(widths, prepend=0)[root]
        problem = pooled(central, root)
        low, high = (
            migration_to_reach(
                problem,
                sign * widths.T,
                yearly(BUILT_IN_HYPOTHESES.fertility[name].change, 0, spec),
                yearly(BUILT_IN_HYPOTHESES.mortality[name].factor, 1, spec),
            )
            for sign, name in ((-1, "low"), (1, "high"))
        )
        return np.maximum((high - low) / 2, 0.0).T[root]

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

    def _small_area(self, problems: Problems, plans: PlanTables) -> Floats | Iterable[Problem]:
        """The method projects the stocks, and the problems give them births, deaths and migration."""
        cells, spec, history, central = (
            self.cells,
            self.spec,
            self._history,
            replace(problems, stated=Stated()),
        )
        has_rates = self._has_rates
        if has_rates and len(history.age_years) == 1:
            history = small_area.with_first_rates(history, central)

        method = tested_method(spec, self.tables.plans)[1]
        if parent := problems.parent:
            if len(partial := cells.area_ids.filter(~cells.whole_areas(self.tables.aggregates))):
                raise ValueError(
                    f"the territories do not cover {some(partial)}, so they cannot add up to the control."
                    ' Remove control, add the rest as one more territory, or use method = "shares"'
                )
            totals, steps = parent.totals(cells, spec)[:, 1:], parent.steps(cells, spec)
            control = small_area.controlled(history, totals, steps, plans.special_by_area(cells, spec))
        else:
            control = self._free_areas(history, method, problems, has_rates)
        steers = has_rates and METHODS[spec.method].steers
        if steers and control.by_components is None:
            own = small_area.by_components(history, spec.horizon, problems).by_components
            control = replace(control, by_components=own)
        projection = method(history, replace(control, persistence=spec.local_persistence))
        if (ages := projection.ages) is None:
            if plans.added.height:
                raise ValueError(
                    "developments and extra_migration need a base by sex and age in every territory"
                )
            return np.column_stack([history.base, projection.totals])

        def following(block: Cells) -> Problem:
            areas = np.flatnonzero(cells.area_ids.is_in(block.area_ids.implode()))
            if steers:
                totals = projection.totals[np.isin(cells.area, areas)].T
                return plans.applied_to(small_area.steered(problems.of(block), totals), block, spec)
            stocks = np.concatenate([ages(int(area)) for area in areas]).swapaxes(0, 1)[:, :, None]
            if has_rates:
                problem = problems.of(block)
            else:
                problem = retracing.without_rates(np.vstack([block.base[None], stocks]), block.area)
            return plans.applied_to(small_area.following(problem, stocks), block, spec)

        return on_threads(following, problems.blocks)

    def _free_areas(
        self, history: smallarea.History, method: smallarea.Method, problems: Problems, has_rates: bool
    ) -> smallarea.Control:
        """The future of the areas where no control gives it."""
        spec, stated = self.spec, problems.stated
        is_varied, central = (
            any(stated.model_dump(exclude_unset=True).values()),
            replace(problems, stated=Stated()),
        )
        control = smallarea.Control(
            spec.horizon, is_damped=spec.area_method == "damped_trend", persistence=spec.local_persistence
        )
        if self.country:
            control = replace(control, usual_growth=self.country.growth)
        if has_rates and not control.is_damped and "area_method" in METHODS[spec.method].keys:
            return small_area.by_components(history, spec.horizon, problems)
        if not is_varied:
            return control
        own = history.by_area(method(history, control).totals)
        if has_rates:
            return small_area.varied(history, own, problems, central)
        # Without rates, only a change in net migration can act.
        change = net_change(stated.migration, problems.outlook["swing"].to_numpy().T, spec)
        growth = np.cumprod(1 + change[:, Areas(history.area).first], axis=0).T
        return smallarea.Control(spec.horizon, own * growth)
