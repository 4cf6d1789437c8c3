"""The builders of migration: the flows that history, or a parent, implies for each year."""

from collections.abc import Callable

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.database.projection.controls import RunControl, TableControl, margins
from popduck.database.projection.job import Job
from popduck.demography import Flow
from popduck.demography.ages import close_at, cohort_counts
from popduck.demography.arrays import Floats, shares
from popduck.demography.control import Areas
from popduck.demography.migration import ine_calendar, ine_profile, likely_movers
from popduck.demography.residual import NetMigration

ALL, NET, INTERNAL = "all", "net", "internal"
"""The scopes of flows that name none, of migration known only as a balance, and of moves within the study."""

Builder = Callable[[int, Floats], dict[str, Flow]]
"""From the years since the base and the population, to the flows by scope."""


def migration_method(job: Job) -> str:
    """The builder's name, with `auto` resolved."""
    return str(job.tables["migration_methods"]["migration"][0])


def built_flows(job: Job) -> Builder:
    """The builder that the job names."""
    method = migration_method(job)
    if method == "residual":
        return _residual(job)
    registered = _registered(job)
    if method in ("idescat", "ieex"):
        routed = (
            {INTERNAL: registered.pop(INTERNAL)}
            if job.spec.internal_migration != "none" and INTERNAL in registered
            else {}
        )
        preset = (_idescat if method == "idescat" else _ieex)(job, registered)
        return lambda lead, population: preset(lead, population) | routed
    flows = {scope: Flow(flow.arrivals, leaving=flow.leaving) for scope, flow in registered.items()}
    if method in ("ine", "ine-2016"):
        flows = {
            scope: Flow(ine_profile(flow.arrivals), leaving=ine_calendar(flow.leaving))
            for scope, flow in flows.items()
        }
    if method == "none":
        flows = {
            scope: flow
            for scope, flow in flows.items()
            if scope == INTERNAL and job.spec.internal_migration != "none"
        }
    return lambda *_: dict(flows)


def _registered(job: Job) -> dict[str, Flow]:
    """By scope: mean arrivals, and departures both as counts and as rates."""
    cells = job.cells
    return {
        scope: Flow(
            cells.counts(rows, matrix(rows["immigrants"])),
            cells.counts(rows, matrix(rows["emigrants"])),
            cells.rates(rows, matrix(rows["leaving"])[:, : cells.ages], missing=0.0),
        )
        for (scope,), rows in sorted(cells.own(job.tables["registered_migration"]).group_by("scope"))
    }


def _residual(job: Job) -> Builder:
    cells = job.cells
    rows = cells.own(job.tables["residual_migration"]).with_columns(subgroup=None)
    steady, fading = (
        cells.rates(rows, matrix(rows[name])[:, : cells.ages], 0.0) for name in ("steady", "fading")
    )
    net = NetMigration(steady, fading, cells.counts(rows, matrix(rows["reference"])))

    def flows(lead: int, _: Floats) -> dict[str, Flow]:
        arrivals, leaving = net.at(lead)
        return {NET: Flow(arrivals, leaving=leaving)}

    return flows


def _totals_and_profile(job: Job, registered: dict[str, Flow], side: str) -> tuple[Floats, Floats]:
    """Each territory's mean migrants [territory, 1, 1, 1], and its area's shares of them by cell."""
    cells, areas = job.cells, Areas(job.cells.area)
    counts = sum((getattr(flow, side) for flow in registered.values()), np.zeros_like(cells.base))
    pooled = np.add.reduceat(counts + 1e-9 * likely_movers(cells.base), areas.first, axis=0)
    return counts.sum(axis=(1, 2, 3), keepdims=True), shares(pooled, axis=(1, 2, 3))[cells.area]


def _idescat(job: Job, registered: dict[str, Flow]) -> Builder:
    """A share of the parent's flows; failing those, the territory's own mean on its area's profile."""
    cells, parent = job.cells, job.parent
    sides = []
    for flow, side, way in (("immigration", "arrivals", "in"), ("emigration", "departures", "out")):
        own, profile = _totals_and_profile(job, registered, side)
        known = job.tables["migration_shares"].filter(flow=flow)
        known = known.join(
            cells.members.select("territory_id", ancestor_id="area_id"), on=["territory_id", "ancestor_id"]
        )
        share = cells.column(known, "share").fill_null(1.0).to_numpy()[:, None, None, None]
        theirs = None
        if isinstance(parent, RunControl) and not parent.outcome.net_only.any():
            theirs = close_at(parent.flows(job, way), cells.ages - 1)
        elif isinstance(parent, TableControl):
            theirs = _published(job, parent.own(job, flow), profile.sum(axis=1)[Areas(cells.area).first])
        sides.append((own * profile, share * shares(profile + 1e-30, axis=1), theirs))

    def flows(lead: int, _: Floats) -> dict[str, Flow]:
        arrivals, departures = (
            mean
            if theirs is None
            else np.where(np.isnan(taken := share * theirs[cells.area, lead, None]), mean, taken)
            for mean, share, theirs in sides
        )
        return {ALL: Flow(arrivals, departures)}

    return flows


def _published(job: Job, rows: pl.DataFrame, profile: Floats) -> Floats | None:
    """[area, year, sex, age]: published migrants, spread within their groups by `profile` [area, sex, age].

    A year that is not given takes the one before; years before the first are NaN.
    """
    if rows.is_empty():
        return None
    counts = np.full((len(profile), len(job.years), 2, job.cells.ages), np.nan)
    for (year,), given in sorted(rows.filter(pl.col("year") < job.spec.horizon).group_by("year")):
        spread = margins(given, np.full(len(profile), np.nan), job.cells.ages).spread(profile * 1e-9)
        by_event_age = given["age_from"].is_not_null().any() and not given["by_cohort"].any()
        areas = given["area"].unique().to_numpy()
        counts[areas, year - job.spec.base_year :] = (cohort_counts(spread) if by_event_age else spread)[
            areas, None
        ]
    return counts


def _ieex(job: Job, registered: dict[str, Flow]) -> Builder:
    """The size class's crude rates on the current population, spread by the area's profile."""
    arriving, leaving = (
        job.cells.column(job.tables["ieex_rates"], f"{flow}_rate")
        .fill_null(0.0)
        .to_numpy()[:, None, None, None]
        * _totals_and_profile(job, registered, side)[1]
        for flow, side in (("immigration", "arrivals"), ("emigration", "departures"))
    )

    def flows(_: int, population: Floats) -> dict[str, Flow]:
        size = population.sum(axis=(1, 2, 3), keepdims=True)
        return {ALL: Flow(arriving * size, leaving * size)}

    return flows
