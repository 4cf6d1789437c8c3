"""Whether two assumptions each say how many people a territory gains. The error names both rows."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import polars as pl

from popduck.errors import Fault
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.inputs.scenarios import Scenarios
from popduck.study import Study
from popduck.study.scenarios import MEASURES, TARGETS

_SERIES = ["territory_id", "scenario"]
_EVER = 9999
_CLASH = (
    "this gives {name} for {territory_id} in the scenario {scenario!r}, and {file_too}, {place_too}, gives"
    " {name_too} for the same years. Both would decide its migrants. Keep one."
)


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Gross flows may come before a balance begins, or be for another scope."""
    tables, levels, scenarios = inputs.tables, inputs.tables["assumed_levels"], Scenarios(study, inputs)
    year, is_single = pl.col("year"), pl.col("this_year_only").fill_null(False)

    def spans(rows: pl.DataFrame, name: str, first: pl.Expr | int, last: pl.Expr | int) -> pl.DataFrame:
        """The first row of each series, with the years of migration that the series decides."""
        scope = pl.col("scope") if "scope" in rows else pl.lit(None, pl.String)
        rows = rows.with_columns(first=first, last=last, scope=scope).cast(
            {"first": pl.Int64, "last": pl.Int64}
        )
        own = rows.sort("year").group_by(*_SERIES, "scope", maintain_order=True)
        return own.agg(pl.first("file", "place"), pl.min("first"), pl.max("last"), name=pl.lit(name))

    first, last = pl.when(is_single).then(year).otherwise(0), pl.when(is_single).then(year).otherwise(_EVER)
    net = spans(tables["assumed_net_migration"], "net migration", year, last)
    gross = {}
    for name in MEASURES["migration"]:
        by_age = spans(tables[f"assumed_{TARGETS[name].flow}"], name, year, year)
        gross[name] = by_age.extend(spans(levels.filter(measure=name), name, first, last))
    others = levels.filter(pl.col("measure").is_in(["population", *inputs.derived_measures]))
    people = [
        spans(rows, f"a target for {name}", pl.when(is_single).then(year - 1).otherwise(0), year - 1)
        for (name,), rows in sorted(others.group_by("measure"))
    ]
    both_ways = gross["immigrants"].join(gross["emigrants"], on=_SERIES, how="semi")
    both_ways = both_ways.with_columns(name=pl.lit("both immigrants and emigrants"), last=_EVER)
    pairs = [
        *((net, each) for each in gross.values()),
        *combinations([*people, net], 2),
        *((each, both_ways) for each in people),
    ]
    for one, other in pairs:
        clashes = one.join(other, on=_SERIES, suffix="_too").filter(
            pl.max_horizontal("first", "first_too") <= pl.min_horizontal("last", "last_too"),
            (pl.col("scope") == pl.col("scope_too")).fill_null(True),
        )
        yield from problems_in(firsts(clashes.sort(_SERIES), *_SERIES), _CLASH)
    for row in firsts(pl.concat([net, *people]), "scenario").to_dicts():
        with suppress(ValueError):  # a hypothesis that does not exist is refused elsewhere
            found = scenarios.resolve(row["scenario"], "migration")
            if found.hypothesis == row["scenario"] and found.settings.keys() & {*MEASURES["migration"]}:
                cause = f"hypotheses.migration.{found.hypothesis} also states numbers of migrants. Keep one."
                yield Fault(row["file"], row["place"], cause)
