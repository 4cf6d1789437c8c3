"""The series that a projection adds up to, or takes its inputs from: another run, or a table of counts.

Each method answers for the areas of `cells`, over the years of the child projection `spec`.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.demography.ages import close_at
from popduck.demography.arrays import OLDEST_AGE, SEXES, Floats, ratio
from popduck.demography.control import Areas, ControlTotals, Margins
from popduck.engine import Result
from popduck.engine.builders import FERTILITY
from popduck.engine.special import SPECIAL
from popduck.study.projections import Projection


@dataclass(frozen=True)
class RunParent:
    """A projection of this study that has sex and age, with the territories `ids`."""

    ids: pl.Series
    result: Result
    spec: Projection

    def take(self, values: Floats, cells: Cells, spec: Projection, more_years: int = 0) -> Floats:
        """A field of the result as [year, area, ...], summed over subgroups."""
        rows = cells.area_ids.replace_strict(self.ids, range(len(self.ids)), return_dtype=pl.Int64).to_numpy()
        years = slice(spec.base_year - self.spec.base_year, spec.horizon - self.spec.base_year + more_years)
        return np.asarray(values[rows, years].sum(axis=2).swapaxes(0, 1))

    def totals(self, cells: Cells, spec: Projection) -> Floats:
        """[area, year]: the population on each 1 January."""
        return np.asarray(self.take(self.result.stocks, cells, spec, 1).sum(axis=(2, 3)).T)

    def migrants(self, cells: Cells, spec: Projection, but: str | None = SPECIAL) -> tuple[Floats, ...]:
        """Immigrants and emigrants [year, area, sex, age], over all scopes `but` one."""
        return tuple(
            close_at(
                np.asarray(sum(self.take(flow, cells, spec) for scope, flow in side.items() if scope != but)),
                spec.open_age,
            )
            for side in (self.result.arrivals, self.result.departures)
        )

    def steps(self, cells: Cells, spec: Projection) -> tuple[ControlTotals, ...]:
        """What the areas must come to in each year."""
        result, (arrivals, departures) = self.result, self.migrants(cells, spec, but=None)
        fields = result.stocks[:, 1:], result.deaths_by_age, result.mothers
        stocks, deaths, mothers = (
            close_at(self.take(values, cells, spec), spec.open_age) for values in fields
        )
        births = self.take(result.births, cells, spec)[..., None]
        # Births by age of mother carry over only where that age means the same, and the rates have a pattern.
        by_mother = self.spec.birth_basis == spec.birth_basis and not FERTILITY[spec.fertility].is_flat
        exact = Margins.exact
        return tuple(
            ControlTotals(exact(end), exact(born), by_age if by_mother else None, exact(died), net)
            for end, born, by_age, died, net in zip(
                stocks, births, mothers, deaths, arrivals - departures, strict=True
            )
        )


@dataclass(frozen=True)
class TableParent:
    """Published, observed or totals-only figures, in the columns of `control_counts`.

    `census_breaks` has the territories and years whose change is a correction, and not migration.
    """

    counts: pl.DataFrame
    census_breaks: pl.DataFrame

    def totals(self, cells: Cells, spec: Projection) -> Floats:
        """[area, year], and NaN after the table's last year. Years that it skips lie on a straight line.

        Where its ages stop short, the older people keep their share of the base.
        """
        oldest = pl.when(~pl.col("age_to").has_nulls()).then(pl.max("age_to")).otherwise(OLDEST_AGE)
        given = self._rows("population", cells).group_by("area", "year").agg(pl.sum("value"), oldest=oldest)
        given, base = given.filter(pl.col("year") >= spec.base_year).sort("year"), _base(cells)
        up_to = Areas(cells.area).sum(cells.base).sum(axis=1).cumsum(axis=1)
        covered = ratio(up_to, up_to[:, -1:], 1.0)
        totals = np.where(np.array(spec.years) == spec.base_year, base[:, None], np.nan)
        for area, years, values, ages in given.group_by("area").agg("year", "value", "oldest").rows():
            whole = ratio(values, covered[area].take(ages, mode="clip"), values)
            known = {spec.base_year: base[area]} | dict(zip(years, whole, strict=True))
            totals[area] = np.interp(spec.years, list(known), list(known.values()), right=np.nan)
        return totals

    def steps(self, cells: Cells, spec: Projection) -> tuple[ControlTotals, ...]:
        """What the areas must come to in each year."""
        totals, free = self.totals(cells, spec), np.full(len(cells.area_ids), np.nan)
        population, births, deaths = (self._rows(name, cells) for name in ("population", "births", "deaths"))
        deaths = deaths.with_columns(pl.when("by_cohort").then(pl.col("age_from", "age_to")))
        absorb = np.ones((len(spec.steps), len(free), 1, 1), dtype=bool)
        absorb[0, :, 0, 0] = np.isclose(totals[:, 0], _base(cells), rtol=1e-6, atol=0.5)
        breaks = cells.own(self.census_breaks).filter(pl.col("year").is_in(spec.years[:-1]))
        absorb[breaks["year"].to_numpy() - spec.base_year, cells.area[breaks["row"].to_numpy()]] = False
        return tuple(
            ControlTotals(
                end=_margins(population.filter(year=year + 1), totals[:, lead + 1], cells.ages),
                births=_margins(born, free, 1) if (born := births.filter(year=year)).height else None,
                deaths=_margins(died, free, cells.ages)
                if (died := deaths.filter(year=year)).height
                else None,
                absorb=absorb[lead],
            )
            for lead, year in enumerate(spec.years[:-1])
        )

    def migrants(self, cells: Cells, spec: Projection) -> tuple[dict[int, tuple[Margins, bool]], ...]:
        """Immigrants and emigrants in each year that has them, and whether their ages are by cohort."""
        free = np.full(len(cells.area_ids), np.nan)
        return tuple(
            {
                year: (
                    _margins(rows, free, cells.ages),
                    rows["by_cohort"].any() or not rows["age_from"].count(),
                )
                for (year,), rows in self._rows(name, cells)
                .filter(pl.col("year") < spec.horizon)
                .group_by("year")
            }
            for name in ("immigrants", "emigrants")
        )

    def _rows(self, measure: str, cells: Cells) -> pl.DataFrame:
        areas = cells.area_ids.to_frame().with_row_index("area")
        return (
            self.counts.filter(measure=measure)
            .join(areas, on="area_id")
            .sort("area", "year", "sex", "age_from")
        )


Parent = RunParent | TableParent


def _base(cells: Cells) -> Floats:
    return np.bincount(cells.area, cells.members["population"].to_numpy()).astype(np.float64)


def _margins(rows: pl.DataFrame, otherwise: Floats, ages: int) -> Margins:
    """One total for each sex and age group in `rows`, and `otherwise` [area] for the areas that have none."""
    groups = (
        rows.with_columns(
            pl.col("age_from").fill_null(0).clip(upper_bound=ages - 1),
            pl.col("age_to").fill_null(OLDEST_AGE).clip(upper_bound=ages - 1),
        )
        .sort("area", "sex", "age_from")
        # Groups past the open age join the one that reaches it.
        .group_by("area", "sex", "age_to", maintain_order=True)
        .agg(pl.col("age_from").min(), pl.col("value").sum())
    )
    area, age = groups["area"].to_numpy(), np.arange(ages)
    in_ages = (groups["age_from"].to_numpy()[:, None] <= age) & (age <= groups["age_to"].to_numpy()[:, None])
    in_sexes = np.column_stack([(groups["sex"] == sex).fill_null(True).to_numpy() for sex in SEXES])
    row, sex, at = np.nonzero(in_sexes[:, :, None] & in_ages[:, None])
    cell = np.repeat(np.arange(len(otherwise)), 2 * ages).reshape(-1, 2, ages)
    cell[area[row], sex, at] = len(otherwise) + row
    rest = np.where(np.isin(np.arange(len(otherwise)), area), np.nan, otherwise)
    return Margins(cell, np.concatenate([rest, groups["value"].to_numpy()]))
