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
from popduck.database.lists import list_array, matrix
from popduck.database.past_rates import PastRateTables
from popduck.demography import cohort_mortality
from popduck.demography.ages import cohort_counts, cohorts
from popduck.demography.arrays import MALE_SHARE, OLDEST_AGE, SEXES, Floats
from popduck.demography.mortality import scale_hazards
from popduck.demography.residual import from_one_pyramid, net_migration, residuals
from popduck.demography.reversion import LEAST_PERSISTENCE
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
    """Rows of `calibrations`, `past_migration`, `recent_balances` and `projection_interruptions`."""

    calibrations: pl.DataFrame
    net: pl.DataFrame
    registered: pl.DataFrame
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
        firsts, found = range(0, len(cells), _AT_ONCE), []
        blocks = (cells.part(slice(first, first + _AT_ONCE)) for first in firsts)
        for first, block in zip(firsts, on_threads(work, blocks), strict=True):
            progress(f"{name}: net migration, {first:,} of {len(cells):,} territories")
            found.append(block)
        sums, base = np.concatenate(found, axis=1), cells.base[:, 0]
        summed = balances.net.filter(projection=name).group_by("territory_id").agg(pl.sum(*_TOTALS))
        totals = np.stack([cells.column(summed, column).fill_null(0.0).to_numpy() for column in _TOTALS])
        registered = _registered(cells, balances.registered.filter(projection=name))
        sums[:2] = np.where(sums[1].any(axis=(1, 2), keepdims=True), sums[:2], registered)
        is_followed = np.asarray(sums[1].any(axis=(1, 2), keepdims=True))
        person_years = np.where(is_followed[:, 0], sums[1].sum(axis=-1), totals[-1, :, None] / 2)
        if not is_followed.all():
            sums[:2] = np.where(is_followed, sums[:2], from_one_pyramid(base, cells.root, totals))
        persistence = LEAST_PERSISTENCE if spec.local_persistence is None else spec.local_persistence
        net = net_migration(sums, base, cells.area, persistence)
        columns = [
            [name] * 2 * len(cells),
            cells.members["territory_id"].gather(np.repeat(np.arange(len(cells)), 2)).to_list(),
            SEXES * len(cells),
            np.ravel(person_years),
            *(list_array(getattr(net, column)) for column in _LISTS),
        ]
        parts.append(pa.table(columns, schema=SCHEMA))
    return pa.concat_tables(parts)


def _registered(cells: Cells, balances: pl.DataFrame) -> Floats:
    """Net migrants by cohort and their person-years, for the territories that registered them by age."""
    rows = cells.own(balances.drop_nulls("by_age")).with_columns(subgroup=None)
    if rows.is_empty():
        return np.zeros((2, *cells.base[:, 0].shape))
    by_age, years = matrix(rows["by_age"]), rows.group_by("territory_id").agg(pl.n_unique("year"))
    net = cells.counts(rows, np.where(rows["by_cohort"].to_numpy()[:, None], by_age, cohort_counts(by_age)))
    return np.stack(
        [net, cells.base * cells.column(years, "year").fill_null(0).to_numpy()[:, None, None, None]]
    )[:, :, 0]


def _residuals(
    spec: Projection, stocks: pl.DataFrame, rates: PastRateTables, balances: BalanceTables, cells: Cells
) -> Floats:
    past = history(cells, stocks, balances.interruptions, spec.excluded_years)
    years, rows = range(past.years[0], spec.base_year), cells.own(balances.calibrations)
    mortality = rates.yearly("mortality", cells, years)
    mortality = replace(mortality, rates=cohort_mortality(np.maximum(mortality.rates, 1e-12)))

    def closed_step(population: Floats, year: int) -> Floats:
        """With the year's own births, so that those to women who had just moved in are not migrants."""
        own, start = rows.filter(year=year).with_columns(subgroup=None), cohorts(population)
        births = cells.column(own.filter(component="fertility"), "events").fill_null(0.0).to_numpy()
        start[..., 0] = np.outer(births, [MALE_SHARE, 1 - MALE_SHARE])
        deaths = own.filter(component="mortality")
        factors = cells.rates(deaths, deaths["factor"].to_numpy()[:, None], missing=1.0)[:, 0]
        return start * (1 - scale_hazards(mortality.of(year), factors))

    return residuals(past, closed_step)
