"""Runs every projection and scenario, a few control areas at a time, and streams the rows of `runs`."""

from collections.abc import Callable, Iterator
from graphlib import TopologicalSorter

import polars as pl
import pyarrow as pa

from popduck.database.events import progress, reporting
from popduck.database.projection import components, shares, small_area
from popduck.database.projection.controls import Finished, control_of
from popduck.database.projection.job import Job, Setting
from popduck.database.projection.outcome import SCHEMA, Outcome
from popduck.database.tables import Tables
from popduck.errors import PopduckError, Problem

_METHODS: dict[str, Callable[[Job], Iterator[Outcome]]] = {
    "components": components.project,
    "shares": shares.project,
}


def run(tables: Tables) -> pa.RecordBatchReader:
    """One row per projection, scenario, territory, year, sex and subgroup."""
    return pa.RecordBatchReader.from_batches(SCHEMA, _batches(tables))


def _batches(tables: Tables) -> Iterator[pa.RecordBatch]:
    listed = {name: (spec, own) for name, spec, own in tables.projections()}
    parents = {name: [spec.parent] if spec.parent in listed else [] for name, (spec, _) in listed.items()}
    order = list(TopologicalSorter(parents).static_order())
    # A projection whose rows are kept is run again only to control one that has changed.
    stale = set(tables["projections"].filter(~pl.col("is_kept"))["projection"])
    needed = set(stale)
    for name in reversed(order):
        needed.update(parents[name] if name in needed else ())
    finished: Finished = {}
    with reporting():
        for name in filter(needed.__contains__, order):
            spec, own = listed[name]
            setting = Setting(name, spec, own, is_parent=any(name in parents[other] for other in needed))
            for scenario in spec.scenarios:
                try:
                    scoped = own.where("scenario", scenario)
                    job = Job(setting, scenario, scoped, setting.cells, control_of(spec, scoped, finished))
                    yield from (batch for batch in _run_job(job, finished) if name in stale)
                except ValueError as error:
                    place = f"projections.{name}, scenario {scenario}"
                    raise PopduckError(Problem(tables["study"]["file"][0], place, f"{error}.")) from error


def _run_job(job: Job, finished: Finished) -> Iterator[pa.RecordBatch]:
    setting, done = job.setting, 0
    kept: list[Outcome] = []
    sums = None
    for outcome in _METHODS.get(job.spec.method, small_area.project)(job):
        yield outcome.rows(job, setting.keeps_rates)
        done += outcome.places.height
        progress(f"{setting.name}, {job.scenario}: {done:,} of {len(job.cells):,} territories")
        sums = outcome.add_to(sums, setting.aggregates)
        if setting.is_parent:
            kept.append(outcome)
    if sums is not None and sums.places.height:
        yield sums.rows(job, with_rates=True)
    if kept:
        finished[setting.name, job.scenario] = Outcome.joined(kept), job.spec
