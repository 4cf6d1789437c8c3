"""Runs every projection and scenario, parents first, and streams the rows of `runs`."""

import json
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter

import numpy as np
import polars as pl
import pyarrow as pa
from scipy.sparse import csr_array

from popduck.database.accuracy.evidence import HistoryTables
from popduck.database.countries import Country
from popduck.database.events import progress, reporting
from popduck.database.frames import Bases, Frames, scheduler_of
from popduck.database.projection.assumed import AssumedTables
from popduck.database.projection.built_rates import RateTables
from popduck.database.projection.migration import FlowTables
from popduck.database.projection.parents import Parent, RunParent, TableParent
from popduck.database.projection.plans import PlanTables
from popduck.database.projection.projector import MethodTables, Projector
from popduck.database.projection.rows import SCHEMA, result_rows, total_rows
from popduck.demography.arrays import Floats, membership
from popduck.engine import Result, solve
from popduck.engine.cluster import executor
from popduck.engine.executors import Executor
from popduck.engine.result import combined
from popduck.errors import PopduckError, Problem
from popduck.study.projections import OBSERVED
from popduck.study.scenarios import Stated

MOST_WITH_RATES = 500
"""Past so many territories, a projection stores their rates by age only if asked to."""


@dataclass(frozen=True)
class ScenarioTables(Frames):
    """Rows of `stg_scenarios`, `stg_hypotheses`, `control_counts` and `settled_choices`."""

    scenarios: pl.DataFrame
    hypotheses: pl.DataFrame
    controls: pl.DataFrame
    choices: pl.DataFrame


def run(
    bases: Bases,
    scenarios: ScenarioTables,
    methods: MethodTables,
    past: HistoryTables,
    rates: RateTables,
    flows: FlowTables,
    assumed: AssumedTables,
    plans: PlanTables,
) -> pa.RecordBatchReader:
    """The rows of every scenario that is due to run.

    A scenario whose rows are kept from the last build runs again only if a due one needs it as a parent. Its
    rows are then not written again.
    """
    listed = {name: (spec, own) for name, spec, own in bases.each()}
    parents = {name: listed.keys() & {spec.parent} for name, (spec, _) in listed.items()}
    order = list(TopologicalSorter(parents).static_order())
    above = {
        (name, scenario): (listed[name][0].parent, paired)
        for name, scenario, paired in scenarios.scenarios["projection", "scenario", "parent_scenario"].rows()
    }
    stale = set(scenarios.hypotheses.filter(~pl.col("is_kept"))["projection", "scenario"].rows())
    are_parents: set[tuple[str | None, str]] = set()
    for key in stale:
        while key in above:  # up to a projection with no parent, or one that is not the study's own
            are_parents.add(key := above[key])
    to_run = stale | are_parents
    finished: dict[tuple[str | None, str], Parent] = {}

    def projector_of(name: str) -> Projector:
        (spec, base), choices = listed[name], scenarios.choices.filter(projection=name).row(0, named=True)
        spec = spec.model_copy(update={key: choices[key] for key in ("migration", "male_share_at_birth")})
        return Projector(
            spec,
            base.cells(spec.base_year, spec.open_age, spec.subgroups),
            base.stocks,
            methods.where(projection=name),
            past.where(projection=name),
            rates.where(projection=name),
            flows.where(projection=name),
            Country.before(choices["country"], spec.base_year, spec.excluded_years + spec.shock_years),
        )

    def project(
        name: str, scenario: str, projector: Projector, execute: Executor
    ) -> Iterator[pa.RecordBatch]:
        spec, own = projector.spec, {"projection": name, "scenario": scenario}
        breaks = projector.past.interruptions.filter(
            ~pl.col("is_boundary_change"), pl.lit(spec.parent == OBSERVED)
        )
        table = TableParent(scenarios.controls.filter(**own), breaks)
        settings = scenarios.hypotheses.filter(**own)["component", "settings"].rows()
        places = projector.cells.members.select(
            "territory_id", level=pl.lit(spec.level), projection=pl.lit(name), scenario=pl.lit(scenario)
        )
        try:
            found = projector.project(
                Stated(**{component: json.loads(keys) for component, keys in settings}),
                assumed.where(**own),
                plans.of_scenario(name, scenario),
                finished.get(above[name, scenario], table) if spec.parent else None,
            )
            if isinstance(found, np.ndarray):
                yield from _totals(found, places, projector)
                counts = places.select(area_id="territory_id", value=found, year=list(spec.years))
                counts = _as_counts(counts.explode("value", "year"), table.counts)
                finished[name, scenario] = replace(table, counts=counts, census_breaks=breaks.clear())
            elif results := (
                yield from _results(execute(solve, found), places, projector, (name, scenario) in are_parents)
            ):
                finished[name, scenario] = RunParent(
                    places["territory_id"], combined(results, np.concatenate), spec
                )
        except ValueError as error:
            place = f"projections.{name}, scenario {scenario}"
            raise PopduckError(Problem(scenarios.choices["study_file"][0], place, f"{error}.")) from error

    def batches() -> Iterator[pa.RecordBatch]:
        with reporting(), executor(scheduler_of(bases.projections)) as execute:
            for name in order:
                if due := [each for each in listed[name][0].scenarios if (name, each) in to_run]:
                    projector = projector_of(name)
                    for scenario in due:
                        rows = project(name, scenario, projector, execute)
                        yield from (batch for batch in rows if (name, scenario) in stale)

    return pa.RecordBatchReader.from_batches(SCHEMA, batches())


def _as_counts(totals: pl.DataFrame, like: pl.DataFrame) -> pl.DataFrame:
    return pl.concat(
        [like.clear(), totals.with_columns(measure=pl.lit("population"))], how="diagonal_relaxed"
    )


def _totals(totals: Floats, places: pl.DataFrame, projector: Projector) -> Iterator[pa.RecordBatch]:
    above, weights = _ancestors(places, projector.tables.aggregates)
    yield total_rows(
        pl.concat([places, above]), np.vstack([totals, weights @ totals]), projector.spec.base_year
    )


def _results(
    results: Iterable[Result], places: pl.DataFrame, projector: Projector, keep: bool
) -> Generator[pa.RecordBatch, None, list[Result]]:
    """Yield the rows of each block, then of ancestors and zones. With `keep`, return the blocks' results."""
    spec, subgroups = projector.spec, projector.cells.subgroups
    with_rates = places.height <= MOST_WITH_RATES if spec.keep_rates is None else spec.keep_rates
    above, weights = _ancestors(places, projector.tables.aggregates)
    done, kept, parts, rows = 0, [], [], []
    for result in results:
        block = slice(done, done := done + len(result.stocks))
        yield result_rows(places[block], result, spec, subgroups, with_rates)
        progress(
            f"{places['projection'][0]}, {places['scenario'][0]}: {done:,} of {places.height:,} territories"
        )
        rows.append(np.unique(weights[:, block].nonzero()[0]))
        parts.append(_summed([result], weights[rows[-1], block]))
        kept += [result] * keep
    if above.height:
        row = np.concatenate(rows)
        sums = _summed(parts, membership(row))
        yield result_rows(above, sums, spec, subgroups, with_rates=True)
    return kept


def _ancestors(places: pl.DataFrame, aggregates: pl.DataFrame) -> tuple[pl.DataFrame, csr_array]:
    """The ancestors and zones that `places` cover, and a matrix [ancestor, place] of who is in each."""
    links = aggregates.join(
        places.drop("level").with_row_index("row"), on=["projection", "territory_id"]
    ).sort("ancestor_id")
    above = links.with_columns(territory_id="ancestor_id").select(places.columns).unique(maintain_order=True)
    cells = links["ancestor_id"].rle_id().to_numpy(), links["row"].to_numpy()
    return above, csr_array((np.ones(links.height), cells), shape=(above.height, places.height))


def _summed(results: list[Result], weights: csr_array) -> Result:
    """The results' territories, one after another, added up by `weights` [sum, territory]."""
    # For a few sums, one dense product is quicker than a pass over the arrays for each.
    matrix = weights.toarray() if weights.shape[0] <= 16 else weights

    def add(parts: list[Floats]) -> Floats:
        values = np.concatenate(parts) if len(parts) > 1 else parts[0]
        return np.asarray(matrix @ values.reshape(len(values), -1)).reshape(
            weights.shape[0], *values.shape[1:]
        )

    return combined(results, add)
