"""Runs the small-area methods, which project stocks, and gives their results accounts that close.

A job has what these methods need: `stages.histories.history(job.cells, job.tables["stocks"],
job.tables["interruptions"])` is every stock up to the base year; `job.tables["small_area_plans"]` has the
projection's rows of that model; `job.parent`, if `job.spec.control` is set, gives `totals(job)`, and
`targets(job)(lead).end`, whose `spread` meets the control at whatever detail it has.

Results are handed back as outcomes, in the order of `job.cells`: `shares.of_totals(job, totals)` where there
is no sex and age, or else, for each `rows, block` of `job.blocks()`, `components.recursion(block, path=ages)`,
which takes births and deaths from the engine's rates and leaves the remainder to migration. The path ends
at `job.spec.open_age`.
"""

from collections.abc import Iterator

from popduck.stages.projection.job import Job
from popduck.stages.projection.outcome import Outcome


def project(job: Job) -> Iterator[Outcome]:
    """The job's territories, in blocks."""
    raise ValueError(f"the method {job.spec.method} is not available")
