"""Reference estimates: each `[estimates.NAME]` from its tables to the rows of `estimate_runs`."""

from dataclasses import dataclass
from graphlib import TopologicalSorter

import polars as pl
import pyarrow as pa

from popduck.database.estimates.flows import Flows
from popduck.database.estimates.members import Members
from popduck.database.estimates.output import SCHEMA, rows
from popduck.database.estimates.stocks import Stocks
from popduck.database.events import progress, reporting
from popduck.engine.estimates import Series
from popduck.study.regional import Estimate


@dataclass(frozen=True)
class EstimateTables:
    """The models that estimates are made from. `stocks` has the censuses of 1 January by single age."""

    study: pl.DataFrame
    settings: pl.DataFrame
    territories: pl.DataFrame
    counts: pl.DataFrame
    stocks: pl.DataFrame
    flows: pl.DataFrame
    boundaries: pl.DataFrame


@reporting()
def run(tables: EstimateTables) -> pa.Table:
    """Every estimate, after the one that controls it."""
    specs = {
        name: Estimate.model_validate_json(settings)
        for name, settings in tables.settings.select("estimate", "settings").iter_rows()
    }
    controls = {name: {spec.control} & specs.keys() for name, spec in sorted(specs.items())}
    results: dict[str, pl.DataFrame] = {}
    for name in TopologicalSorter(controls).static_order():
        progress(f"Estimating {name}")
        spec, own = specs[name], pl.col("estimate") == name
        counts = tables.counts.filter(own).sort(pl.all())
        if spec.control in results:
            counts = pl.concat([counts, _as_control(results[spec.control])], how="diagonal_relaxed")
        members = Members(name, spec, tables.study["file"].item(), tables.territories.filter(own), counts)
        stocks = Stocks(members, counts, tables.stocks.filter(own), tables.boundaries)
        flows = Flows(members, tables.flows.filter(own).sort(pl.all()))
        dates = Series(spec, members.tiers, members.first_year, stocks, flows).dates()
        results[name] = rows(members, dates, stocks.age_starts())
    return pl.concat([pl.DataFrame(schema=SCHEMA), *results.values()]).to_arrow()


def _as_control(result: pl.DataFrame) -> pl.DataFrame:
    return (
        result.filter("is_current")
        .select("territory_id", "reference_date", "sex", role=pl.lit("control"), population="ages")
        .with_columns(age_from=pl.int_ranges(pl.col("population").list.len()))
        .explode("population", "age_from")
        .with_columns(age_to="age_from")
    )
