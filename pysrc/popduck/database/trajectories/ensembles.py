"""Makes the engine's ensembles from each scenario's problems, a block of control areas at a time."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from popduck.database.accuracy.widths import part_of
from popduck.database.cells import Cells
from popduck.database.frames import Frames
from popduck.database.lists import sums_of
from popduck.database.projection.problems import Blocks
from popduck.database.projection.projections import Projections
from popduck.demography.arrays import Floats
from popduck.demography.control import Areas
from popduck.demography.draws import ErrorModel, JointErrors
from popduck.demography.uncertainty import AGES, MORTALITY_SWING, YEARS_PER_LOG_RATE, blended_swing
from popduck.engine import solve
from popduck.engine.settling import settled
from popduck.engine.trajectories import Ensemble


@dataclass(frozen=True)
class ErrorTables(Frames):
    """The rows that say how widely trajectories vary.

    `widths` are the totals' `range_widths`, and `observed` the `observed_figures` of the roots.
    """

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
    links = sums.with_row_index("sum").explode("row").sort("sum", "row").with_columns(share=1.0)
    return sums_of(links, "sum", count)


def ensemble(
    projections: Projections,
    tables: ErrorTables,
    name: str,
    scenario: str,
    blocks: Blocks,
    cells: Cells,
    seed: int,
) -> Ensemble:
    """The ensemble of some `cells` of a scenario's `blocks`. `seed` serves a control with no trajectories."""
    spec, own, problem = projections.specs[name], tables.where(projection=name), settled(blocks.of(cells))
    seed, result = spec.seed if spec.trajectories else seed, solve(problem)
    stocks = result.stocks[:, 1:].swapaxes(0, 1)
    errors = ErrorModel(
        seed,
        tuple(cells.members["territory_id"]),
        cells.area,
        stocks.sum(axis=(2, 3)),
        result.births.sum(axis=(2, 3)).T,
        result.deaths.sum(axis=(2, 3)).T,
        own.local_errors(cells),
        None,
        *own.swings(spec.base_year),
    )
    if own.widths["is_conditional"][0]:
        return Ensemble(problem, errors, fixed=np.stack([Areas(cells.area).sum(end) for end in stocks]))
    control = projections.parent_of(name, scenario) if spec.control else None
    if control and isinstance(above := projections.problems(*control), Blocks):
        whole = above.around(cells.area_ids.to_list())
        rows = cells.area_ids.replace_strict(*whole.members["territory_id", "row"]).cast(pl.Int64).to_numpy()
        return Ensemble(problem, errors, ensemble(projections, tables, *control, above, whole, seed), rows)
    at = np.flatnonzero(blocks.cells.area_ids.is_in(cells.area_ids.implode()))
    return Ensemble(problem, replace(errors, of_areas=own.area_errors().part(at)))
