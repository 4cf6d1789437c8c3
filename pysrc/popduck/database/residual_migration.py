"""Estimates net migration from stocks, for the projections that have no registered flows to go by."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.cells import Cells
from popduck.database.events import progress
from popduck.database.frames import Bases, Frames
from popduck.database.histories import history
from popduck.database.lists import list_array
from popduck.database.past_rates import PastRateTables
from popduck.demography import Account, Rates, cohort_mortality, step
from popduck.demography.ages import cohort_rates
from popduck.demography.arrays import FEMALE, OLDEST_AGE, SEXES, Floats
from popduck.demography.mortality import scale_hazards
from popduck.demography.residual import from_one_pyramid, net_migration, residuals
from popduck.engine.executors import on_threads
from popduck.study.projections import Projection

_LISTS = ("steady", "fading", "reference")
SCHEMA = pa.schema(
    [
        *((key, pa.string()) for key in ("projection", "territory_id", "sex")),
        ("person_years", pa.float64()),
        *((name, pa.list_(pa.float64())) for name in _LISTS),
    ]
)
_AT_ONCE = 1000
_TOTALS = ("net_migration", "growth", "people")


@dataclass(frozen=True)
class BalanceTables(Frames):
    """Rows of `calibrations`, `past_migration` and `projection_interruptions`."""

    calibrations: pl.DataFrame
    net: pl.DataFrame
    interruptions: pl.DataFrame


def residual_migration(bases: Bases, rates: PastRateTables, balances: BalanceTables) -> pa.Table:
    """A `NetMigration` for each projection, territory and sex, and the person-years that it rests on."""
    parts = [SCHEMA.empty_table()]
    for name, spec, own in bases.each():
        if own.stocks.is_empty():
            continue
        cells = own.cells(spec.base_year, OLDEST_AGE, by_subgroup=False)
        work = partial(
            _residuals, spec, own.stocks, rates.where(projection=name), balances.where(projection=name)
        )
        firsts, sums = range(0, len(cells), _AT_ONCE), []
        blocks = (cells.part(slice(first, first + _AT_ONCE)) for first in firsts)
        for first, found in zip(firsts, on_threads(work, blocks), strict=True):
            progress(f"{name}: net migration, {first:,} of {len(cells):,} territories")
            sums.append(found)
        migrants, lived = (np.concatenate(side) for side in zip(*sums, strict=True))
        totals = balances.net.filter(projection=name).group_by("territory_id").agg(pl.sum(*_TOTALS))
        totals = np.stack([cells.column(totals, column).fill_null(0.0).to_numpy() for column in _TOTALS])
        is_followed = lived.any(axis=(1, 2), keepdims=True)
        person_years = np.where(is_followed[:, 0], lived.sum(axis=-1), totals[-1, :, None] / 2)
        if not is_followed.all():
            guessed = from_one_pyramid(cells.base[:, 0], cells.root, totals)
            migrants, lived = np.where(is_followed, (migrants, lived), guessed)
        net = net_migration(migrants, lived, cells.base[:, 0], cells.area)
        columns = [
            [name] * 2 * len(cells),
            cells.members["territory_id"].gather(np.repeat(np.arange(len(cells)), 2)).to_list(),
            SEXES * len(cells),
            person_years.ravel(),
            *(list_array(getattr(net, column)) for column in _LISTS),
        ]
        parts.append(pa.table(columns, schema=SCHEMA))
    return pa.concat_tables(parts)


def _residuals(
    spec: Projection, stocks: pl.DataFrame, rates: PastRateTables, balances: BalanceTables, cells: Cells
) -> tuple[Floats, Floats]:
    past = history(cells, stocks, balances.interruptions, spec.excluded_years)
    years, rows = range(past.years[0], spec.base_year), cells.own(balances.calibrations)
    fertility, mortality = (rates.yearly(name, cells, years) for name in ("fertility", "mortality"))
    fertility = replace(fertility, rates=cohort_rates(fertility.rates))
    mortality = replace(mortality, rates=cohort_mortality(np.maximum(mortality.rates, 1e-12)))

    def closed_step(population: Floats, year: int) -> Account:
        """The year's own rates, calibrated to its births and deaths."""
        births, deaths = (
            cells.rates(part, part["factor"].to_numpy()[:, None], missing=1.0)
            for name in ("fertility", "mortality")
            for part in [rows.filter(component=name, year=year).with_columns(subgroup=None)]
        )
        dying, bearing = (
            scale_hazards(mortality.of(year)[:, None], deaths),
            fertility.of(year)[:, None] * births,
        )
        return step(population[:, None], Rates(dying, bearing[:, :, FEMALE]))

    return residuals(past, closed_step)
