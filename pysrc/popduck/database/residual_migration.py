"""Estimates net migration from stocks, for the projections that have no registered flows to go by."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.cells import Cells
from popduck.database.events import progress
from popduck.database.frames import Bases, Frames
from popduck.database.histories import history
from popduck.database.lists import list_array, matrix
from popduck.demography import Account, Rates, cohort_mortality, step
from popduck.demography.ages import cohort_rates
from popduck.demography.arrays import FEMALE, OLDEST_AGE, SEXES, Floats
from popduck.demography.mortality import scale_hazards
from popduck.demography.residual import net_migration, residuals
from popduck.engine.executors import on_threads

_LISTS = ("steady", "fading", "reference")
SCHEMA = pa.schema(
    [
        *((key, pa.string()) for key in ("projection", "territory_id", "sex")),
        ("person_years", pa.float64()),
        *((name, pa.list_(pa.float64())) for name in _LISTS),
    ]
)
_AT_ONCE = 1000


@dataclass(frozen=True)
class PastRateTables(Frames):
    """Rows of `rate_sources`, `fitted_mortality`, `recent_fertility` and `calibrations`."""

    sources: pl.DataFrame
    mortality: pl.DataFrame
    fertility: pl.DataFrame
    calibrations: pl.DataFrame


def residual_migration(bases: Bases, rates: PastRateTables, interruptions: pl.DataFrame) -> pa.Table:
    """A `NetMigration` for each projection, territory and sex, and the person-years that it rests on."""
    parts = [SCHEMA.empty_table()]
    for name, spec, own in bases.each():
        if own.stocks.is_empty():
            continue
        cells = own.cells(spec.base_year, OLDEST_AGE, by_subgroup=False)
        breaks, own_rates = interruptions.filter(projection=name), rates.where(projection=name)
        work = partial(_residuals, own.stocks, breaks, spec.excluded_years, own_rates)
        firsts, sums = range(0, len(cells), _AT_ONCE), []
        blocks = (cells.part(slice(first, first + _AT_ONCE)) for first in firsts)
        for first, found in zip(firsts, on_threads(work, blocks), strict=True):
            progress(f"{name}: net migration, {first:,} of {len(cells):,} territories")
            sums.append(found)
        migrants, lived = (np.concatenate(side) for side in zip(*sums, strict=True))
        net = net_migration(migrants, lived, cells.base[:, 0], cells.area)
        columns = [
            [name] * 2 * len(cells),
            cells.members["territory_id"].gather(np.repeat(np.arange(len(cells)), 2)).to_list(),
            SEXES * len(cells),
            lived.sum(axis=-1).ravel(),
            *(list_array(getattr(net, column)) for column in _LISTS),
        ]
        parts.append(pa.table(columns, schema=SCHEMA))
    return pa.concat_tables(parts)


def _residuals(
    stocks: pl.DataFrame, breaks: pl.DataFrame, excluded_years: list[int], rates: PastRateTables, cells: Cells
) -> tuple[Floats, Floats]:
    return residuals(history(cells, stocks, breaks, excluded_years), _closed_step(cells, rates))


def _closed_step(cells: Cells, tables: PastRateTables) -> Callable[[Floats, int], Account]:
    """A past year's births and deaths: the rates in force, calibrated to what was registered that year."""
    sources = cells.own(tables.sources).select("row", "component", "rates_from_id")
    calibrations = cells.own(tables.calibrations)

    def schedule(component: str, table: pl.DataFrame, convert: Callable[[Floats], Floats]) -> Floats:
        held = table.select(rates_from_id="territory_id", sex="sex", subgroup=None).with_row_index()
        rows = sources.filter(component=component).join(held, on="rates_from_id")
        used, index = np.unique(rows["index"].to_numpy(), return_inverse=True)
        return cells.rates(rows, convert(matrix(table["rates"].gather(used)))[index], missing=0.0)

    def factor(component: str, year: int) -> Floats:
        rows = calibrations.filter(component=component).with_columns(subgroup=None)
        usual, then = (
            cells.rates(part, (part["area_factor"] * part["differential"]).to_numpy()[:, None])
            for part in (rows.filter(pl.col("year").is_null()), rows.filter(year=year))
        )
        return np.where(np.isnan(then), np.nan_to_num(usual, nan=1.0), then)

    pooled = tables.fertility.filter(pl.col("subgroup").is_null()).with_columns(sex=pl.lit("female"))
    fertility = schedule("fertility", pooled, cohort_rates)

    def closed_step(population: Floats, year: int) -> Account:
        mortality = schedule("mortality", tables.mortality.filter(year=year), cohort_mortality)
        births = (fertility * factor("fertility", year))[:, :, FEMALE]
        return step(population[:, None], Rates(scale_hazards(mortality, factor("mortality", year)), births))

    return closed_step
