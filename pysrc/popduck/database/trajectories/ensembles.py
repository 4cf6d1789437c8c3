"""Makes the engine's ensembles from the rows of `runs`, a block of control areas at a time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.connection import literal
from popduck.database.frames import Frames, stored
from popduck.database.lists import matrix
from popduck.demography import draws
from popduck.demography.arrays import Floats
from popduck.demography.control import Areas
from popduck.engine.retracing import retraced
from popduck.engine.trajectories import Ensemble
from popduck.study.projections import Projection

_ROWS = """
    select territory_id, year, sex, sum_by_age(list(ages order by subgroup)) as ages,
        list_sum(list(births order by subgroup)) as births,
        list_sum(list(deaths order by subgroup)) as deaths,
        first(mortality order by population desc, subgroup) as mortality,
        first(fertility order by population desc, subgroup) as fertility
    from runs where projection = {} and scenario = {} and territory_id in ({})
    group by territory_id, year, sex
"""
_YEARS_PER_LOG_RATE = 10
"""Death rates that are 10% lower at every age add about a year of life."""


@dataclass(frozen=True)
class DoubtTables(Frames):
    """The rows that say how widely trajectories vary.

    In order: `stg_projections`, `stg_scenarios`, `projection_territories`, the totals' `range_widths`, and
    the `observed_figures` of the territories that have no parent.
    """

    projections: pl.DataFrame
    scenarios: pl.DataFrame
    members: pl.DataFrame
    widths: pl.DataFrame
    observed: pl.DataFrame


@dataclass(frozen=True)
class Ensembles:
    """Makes ensembles from stored projections. `ask` answers a query about `runs`."""

    tables: DoubtTables
    ask: Callable[[str], pl.DataFrame]

    @cached_property
    def specs(self) -> dict[str, Projection]:
        """Every projection's settings."""
        return dict(stored(self.tables.projections))

    def cells(self, name: str) -> Cells:
        """A projection's territories."""
        return Cells.listed(self.tables.members.filter(projection=name))

    def of(self, name: str, scenario: str, cells: Cells, seed: int) -> Ensemble:
        """The ensemble of some whole areas. `seed` also serves for any control that has no trajectories."""
        spec, own = self.specs[name], self.tables.where(projection=name)
        seed, ids = spec.seed if spec.trajectories else seed, cells.members["territory_id"]
        rows = cells.own(
            self.ask(_ROWS.format(literal(name), literal(scenario), ", ".join(map(literal, ids))))
        )
        rows = rows.sort("year", "row", pl.col("sex") == "female")

        def by_sex(column: pl.Series) -> Floats:
            """[year, territory, subgroup, sex, ...], for the years and sexes that have it."""
            known = column.drop_nulls()
            values = matrix(known) if known.dtype == pl.List else known.to_numpy()
            return values.reshape(
                -1, len(cells), 1, 1 if column.name == "fertility" else 2, *values.shape[1:]
            )

        stocks, births, deaths, mortality, fertility = (
            by_sex(rows[column]) for column in ("ages", "births", "deaths", "mortality", "fertility")
        )
        problem = retraced(stocks, births, deaths, mortality, fertility[..., 0, :])
        problem = replace(problem, base_year=spec.base_year, horizon=spec.horizon)
        doubts = draws.Doubts(
            seed,
            tuple(ids),
            tuple(cells.area_ids),
            cells.area,
            stocks[1:].sum(axis=(2, 3)),
            births.sum(axis=(2, 3)),
            deaths.sum(axis=(2, 3)),
            matrix(own.widths.filter(pl.col("territory_id").is_null())["area_scales"]).T,
            matrix(cells.column(own.widths, "area_scales")).T,
            matrix(cells.column(own.widths, "own_scales")).T,
        )
        doubts = self._with_swings(doubts, own, spec)
        control, is_exact = self.specs.get(spec.control or ""), own.widths["is_conditional"][0]
        if control and (control.trajectories or not is_exact) and self._has_ages(spec.control):
            above = self.cells(str(spec.control)).members
            areas = above.filter(pl.col("territory_id").is_in(cells.area_ids.implode()))["area_id"]
            whole = Cells.listed(above.filter(pl.col("area_id").is_in(areas.implode())))
            paired = own.scenarios.filter(scenario=scenario)["parent_scenario"][0]
            parent = self.of(str(spec.control), paired, whole, seed)
            at = (
                cells.area_ids.replace_strict(whole.members["territory_id"], whole.members["row"])
                .cast(pl.Int64)
                .to_numpy()
            )
            return Ensemble(problem, replace(doubts, is_controlled=True), parent, at)
        fixed = np.stack([Areas(cells.area).sum(end) for end in stocks[1:]]) if is_exact else None
        return Ensemble(problem, replace(doubts, is_controlled=is_exact), fixed=fixed)

    def _has_ages(self, name: str | None) -> bool:
        return bool(
            self.ask(
                f"select 1 from runs where projection = {literal(str(name))} and has_rates limit 1"
            ).height
        )

    def _with_swings(self, doubts: draws.Doubts, own: DoubtTables, spec: Projection) -> draws.Doubts:
        """With the sizes of the swings in fertility and mortality that the projection's history shows."""
        past = own.observed.filter(
            pl.col("territory_id").is_in(own.members["root_id"].implode()), pl.col("year") < spec.base_year
        )

        def series(value: pl.Expr) -> list[Floats]:
            known = (
                past.select("territory_id", "year", value=value)
                .filter(pl.col("value").is_finite())
                .sort(pl.all())
            )
            lists = known.group_by("territory_id", maintain_order=True).agg("year", "value").rows()
            return [np.interp(range(years[0], years[-1] + 1), years, values) for _, years, values in lists]

        fertility, life = (
            series(pl.col("total_fertility").log()),
            series(pl.col("life_expectancy_male") / _YEARS_PER_LOG_RATE),
        )
        return replace(
            doubts,
            fertility_swing=draws.swing(fertility, draws.FERTILITY_SWING, has_trend=False),
            mortality_swing=draws.swing(life, draws.MORTALITY_SWING, has_trend=True),
        )
