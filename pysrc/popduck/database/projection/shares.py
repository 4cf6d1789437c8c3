"""Idescat's option 2: each territory's share of its parent, carried forward at a constant ratio."""

from collections.abc import Iterator

import numpy as np

from popduck.database.projection.job import Job
from popduck.database.projection.outcome import Outcome
from popduck.demography.arrays import Floats, ratio


def project(job: Job) -> Iterator[Outcome]:
    """w(t + h) = w(t) R^h, times the parent. Shares are rescaled to 1 unless the parent is partial."""
    assert job.parent is not None, "the study is refused without one"
    cells, parents = job.cells, job.parent.totals(job)
    base = cells.members["population"].to_numpy()
    share, trend = (cells.column(job.tables["share_trends"], name).to_numpy() for name in ("share", "ratio"))
    share = np.where(np.isnan(share), ratio(base, parents[cells.area, 0]), share)
    weights = share[:, None] * np.nan_to_num(trend, nan=1.0)[:, None] ** np.arange(len(job.spec.years))

    summed = np.add.reduceat(weights, np.flatnonzero(np.diff(cells.area, prepend=-1)))
    covered = cells.area_ids.is_in(job.setting.aggregates["ancestor_id"].implode()).to_numpy()
    whole = np.where(covered[:, None] & bool(job.spec.control), summed, np.maximum(summed, 1.0))
    totals = weights * ratio(parents, whole)[cells.area]
    totals[:, 0] = base
    yield of_totals(job, totals)


def of_totals(job: Job, totals: Floats) -> Outcome:
    """The outcome of a method without sex and age, from `totals` [territory, year], the base included."""
    outcome = Outcome.start(job, totals[:, 0, None, None, None])
    outcome.stocks[..., 0, 0, 0] = totals
    return outcome
