"""Makes the engine's ensembles from the rows of `runs`, a block of control areas at a time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from popduck.database.accuracy.widths import part_of
from popduck.database.cells import Cells
from popduck.database.connection import literal
from popduck.database.frames import Frames, stored
from popduck.database.lists import matrix
from popduck.demography.arrays import Floats
from popduck.demography.control import Areas
from popduck.demography.draws import ErrorModel, JointErrors
from popduck.demography.uncertainty import AGES, MORTALITY_SWING, YEARS_PER_LOG_RATE, blended_swing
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


@dataclass(frozen=True)
class ErrorTables(Frames):
    """The rows that say how widely trajectories vary.

    In order: `stg_projections`, `stg_scenarios`, `projection_territories`, `projection_aggregates`,
    the totals' `range_widths`, and the `observed_figures` of the territories that have no parent.
    """

    projections: pl.DataFrame
    scenarios: pl.DataFrame
    members: pl.DataFrame
    aggregates: pl.DataFrame
    widths: pl.DataFrame
    observed: pl.DataFrame

    def local_errors(self, cells: Cells) -> JointErrors:
        """The errors of some whole areas' territories, within those areas. The rows are one projection's."""
        members = cells.members.select("territory_id", "area_id", "row", size=pl.len().over("area_id"))
        pieces = (
            self.aggregates.join(members, on="territory_id")
            .group_by("ancestor_id", "area_id", "size")
            .agg("row")
            .filter(pl.col("row").list.len() < pl.col("size"))
            .sort("ancestor_id", "area_id")
        )
        codes, people = [*members["territory_id"], *pieces["ancestor_id"]], cells.members["population"]
        streams, sums = [f"place {code}" for code in codes], _sums(pieces, len(cells))
        return JointErrors.fitted(streams, self._part(codes, "own"), sums, people.to_numpy(), cells.area)

    def area_errors(self) -> JointErrors:
        """The errors of all one projection's areas, in the order of their codes.

        An area's most populous territory stands for it, since they share the widths of its error.
        """
        areas = (
            self.members.sort("population", "territory_id")
            .group_by("area_id")
            .agg(pl.last("territory_id"), pl.sum("population"))
            .sort("area_id")
            .with_row_index("row")
        )
        everyone = self.members.select("territory_id", ancestor_id=pl.lit(None, pl.String))
        whole = self.widths.filter(pl.col("own_80").list.last() == 0).select(ancestor_id="territory_id")
        sums = (
            pl.concat([self.aggregates.join(whole, on="ancestor_id").select(everyone.columns), everyone])
            .join(areas.select("territory_id", "row"), on="territory_id")
            .group_by("ancestor_id")
            .agg("row")
            .filter(pl.col("row").list.len() > 1)
            .sort("ancestor_id")
        )
        return JointErrors.fitted(
            [f"area {code}" for code in (*areas["area_id"], *sums["ancestor_id"])],
            self._part([*areas["territory_id"], *sums["ancestor_id"]], "area"),
            _sums(sums, areas.height),
            areas["population"].to_numpy(),
        )

    def swings(self, base_year: int) -> tuple[float, float]:
        """The yearly swings in fertility and mortality, by one projection's history."""
        past = self.observed.filter(
            pl.col("territory_id").is_in(self.members["root_id"].implode()), pl.col("year") < base_year
        )

        def series(value: pl.Expr) -> list[Floats]:
            known = (
                past.select("territory_id", "year", value=value)
                .filter(pl.col("value").is_finite())
                .sort(pl.all())
            )
            lists = known.group_by("territory_id", maintain_order=True).agg("year", "value").rows()
            return [np.interp(range(years[0], years[-1] + 1), years, values) for _, years, values in lists]

        fertility, life = pl.col("total_fertility").log(), pl.col("life_expectancy_male") / YEARS_PER_LOG_RATE
        return (
            blended_swing(series(fertility), AGES.fertility_swing, has_trend=False),
            blended_swing(series(life), MORTALITY_SWING, has_trend=True),
        )

    def _part(self, codes: list[str | None], part: str) -> Floats:
        row = {code: at for at, code in enumerate(self.widths["territory_id"])}
        return part_of(self.widths[[row[code] for code in codes]], part)


def _sums(sums: pl.DataFrame, count: int) -> csr_array:
    """[sum, place]: 1 for each of the `count` places that is in the sum's list `row`."""
    pairs = sums.with_row_index("sum").explode("row").sort("sum", "row")
    return csr_array(
        (np.ones(pairs.height), (pairs["sum"].to_numpy(), pairs["row"].to_numpy())), (sums.height, count)
    )


@dataclass(frozen=True)
class Ensembles:
    """Makes ensembles from stored projections. `ask` answers a query about `runs`."""

    tables: ErrorTables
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
        errors = ErrorModel(
            seed,
            tuple(ids),
            cells.area,
            stocks[1:].sum(axis=(2, 3)),
            births.sum(axis=(2, 3)),
            deaths.sum(axis=(2, 3)),
            own.local_errors(cells),
            None,
            *own.swings(spec.base_year),
        )
        if own.widths["is_conditional"][0]:
            fixed = np.stack([Areas(cells.area).sum(end) for end in stocks[1:]])
            return Ensemble(problem, errors, fixed=fixed)
        if spec.control in self.specs and self._has_ages(spec.control):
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
            return Ensemble(problem, errors, parent, at)
        at = np.flatnonzero(self.cells(name).area_ids.is_in(cells.area_ids.implode()))
        return Ensemble(problem, replace(errors, of_areas=own.area_errors().part(at)))

    def _has_ages(self, name: str | None) -> bool:
        return bool(
            self.ask(
                f"select 1 from runs where projection = {literal(str(name))} and has_rates limit 1"
            ).height
        )
