"""Whether an assumed balance of migration clashes with gross flows that are assumed beside it."""

from collections.abc import Iterator
from contextlib import suppress

import polars as pl

from popduck.errors import Fault
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.inputs.scenarios import Scenarios
from popduck.study import Study
from popduck.study.scenarios import MEASURES

_SERIES = ["territory_id", "scenario"]


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Gross flows may come before the balance begins, or be for another scope."""
    tables, scenarios = inputs.tables, Scenarios(study, inputs)
    net = firsts(tables["assumed_net_migration"].sort("year"), *_SERIES, "scope")
    gross = {name: tables[name] for name in ("assumed_immigration", "assumed_emigration")}
    # A target has no scope, and holds for ever.
    targets = tables["assumed_levels"].filter(pl.col("measure").is_in(MEASURES["migration"]))
    gross["assumed_levels"] = targets.with_columns(year=pl.lit(9999), scope=pl.lit(None, pl.String))
    for name, rows in gross.items():
        clashes = net.join(rows.select(*_SERIES, "year", "scope").unique(), on=_SERIES).filter(
            pl.col("year_right") >= pl.col("year"), (pl.col("scope") == pl.col("scope_right")).fill_null(True)
        )
        cause = (
            "{table} also gives the migrants of {territory_id} in the scenario {scenario!r}, "
            "which this balance would replace from {year}. Keep one."
        )
        yield from problems_in(firsts(clashes.sort(_SERIES), *_SERIES), cause, table=name)
    for row in net.unique("scenario", maintain_order=True).iter_rows(named=True):
        with suppress(ValueError):  # a hypothesis that does not exist is refused elsewhere
            found = scenarios.resolve(row["scenario"], "migration")
            if found.hypothesis == row["scenario"] and found.settings.keys() & {*MEASURES["migration"]}:
                cause = f"hypotheses.migration.{found.hypothesis} also states numbers of migrants. Keep one."
                yield Fault(row["file"], row["place"], cause)
