"""Each year's flows: a builder's, replaced by assumed tables, scaled to targets, varied and routed."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.database.projection.assumed import Schedules, Targets
from popduck.database.projection.controls import RunControl
from popduck.database.projection.job import Job
from popduck.database.projection.observed_flows import ALL, INTERNAL, NET, built_flows, migration_method
from popduck.database.projection.outcome import TRANSITION
from popduck.demography import Account, Flow
from popduck.demography.ages import close_at, cohort_counts, cohort_rates, cohorts
from popduck.demography.arrays import Bools, Floats, ratio, shares
from popduck.demography.lifetable import probability_to_rate, rate_to_probability
from popduck.demography.migration import Route, likely_movers, pair_route, pool_route, subgroup_route

Flows = dict[str, Flow]
_SIDES = {"immigration": ("arrivals",), "emigration": ("departures", "leaving")}


def net_only(job: Job) -> Bools:
    """[territory]: where nothing but the balance of migration is assumed."""
    if migration_method(job) != "residual" or job.hypothesis("migration").get("zero"):
        return np.zeros(len(job.cells), dtype=bool)
    given = job.tables["assumed_sources"].filter(pl.col("item").is_in(list(_SIDES)))["territory_id"]
    residual = ~job.cells.members["territory_id"].is_in(given.implode()).to_numpy()
    for targets in filter(None, (Targets.of(job, measure) for measure in ("immigrants", "emigrants"))):
        residual &= (targets.group < 0).all(axis=(1, 2))
    return np.asarray(residual)


def is_open(job: Job, scope: str) -> bool:
    """Whether a flow leads to and from the world outside the projection."""
    return not scope.startswith(TRANSITION) and (scope != INTERNAL or job.spec.internal_migration == "none")


class Migration:
    """The migration of a job, and its changes of subgroup."""

    def __init__(self, job: Job) -> None:
        self._job, self._built = job, built_flows(job)
        inherits = job.spec.migration == "idescat" and isinstance(job.parent, RunControl)
        stated = job.hypothesis("migration")
        self._is_zero = bool(stated.get("zero"))
        stated = {} if inherits else stated
        self._factors = {flow: job.path(stated.get(f"{flow}_factor"), 1.0) for flow in _SIDES}
        self._net_change = job.path(stated.get("net_change"), 0.0) / 1000
        self._assumed = {item: Schedules(job, item, self._convert) for item in (*_SIDES, "transitions")}
        self._immigrants, self._emigrants = (
            None if self._is_zero else Targets.of(job, measure) for measure in ("immigrants", "emigrants")
        )
        self.net_only = net_only(job)
        self._exposure: dict[str, tuple[Floats, Floats]] = {}

    def at(self, lead: int, population: Floats) -> Flows:
        """The flows by scope, before a target for emigrants is met."""
        flows = self._built(lead, population)
        if NET in flows and not self.net_only.all():
            kept = self.net_only[:, None, None, None]
            net = flows.pop(NET)
            flows |= {NET: Flow(net.arrivals * kept, leaving=net.leaving * kept)} if kept.any() else {}
        for flow in _SIDES:
            if not self._assumed[flow].is_empty:
                self._overlay(flows, flow, lead, population)
        if self._is_zero:
            flows = {scope: flow for scope, flow in flows.items() if not is_open(self._job, scope)}
        if not self._open(flows):
            flows[ALL] = Flow()
        if self._immigrants:
            self._seed(flows, self._immigrants, "immigration", population)
            now = self._immigrants.sum(self._total(flows, "arrivals", population).sum(axis=-1))
            scale = self._immigrants.back(ratio(self._immigrants.paths(now)[lead], now), 1.0)
            self._scale(flows, "immigration", scale[..., None])
        if self._emigrants:
            self._seed(flows, self._emigrants, "emigration", population)
        for flow, factor in self._factors.items():
            if factor[lead] != 1:
                self._scale(flows, flow, factor[lead])
        if INTERNAL in flows and not is_open(self._job, INTERNAL):
            internal = flows[INTERNAL]
            flows[INTERNAL] = replace(
                internal, arrivals=Flow().arrivals, route=self._route(internal, population)
            )
        return flows | dict(self._transitions(lead))

    def settle(
        self, lead: int, population: Floats, flows: Flows, take: Callable[[Flows], Account]
    ) -> Account:
        """The step, `take(flows)`, once the intensity of emigration yields the target number (INE 2018)."""
        flows = dict(flows)
        if targets := self._emigrants:
            factor = self._factors["emigration"][lead]
            for _ in range(100):
                departures = take(flows).departures
                now = targets.sum(
                    np.sum([departures[scope].sum(axis=-1) for scope in self._open(flows)], axis=0)
                )
                wanted = targets.paths(now / max(factor, 1e-12))[lead] * factor
                if np.allclose(now, wanted, rtol=1e-9, atol=1e-6):
                    break
                self._scale(flows, "emigration", targets.back(ratio(wanted, now), 1.0)[..., None])
            else:
                missed = np.abs(now - wanted).argmax()
                year = self._job.spec.base_year + lead
                raise ValueError(
                    f"{wanted[missed]:,.0f} emigrants in {year} are more than there are to leave"
                )
        if change := self._net_change[lead]:
            extra = shares(likely_movers(population), axis=(1, 2, 3))
            extra *= abs(change) * population.sum(axis=(1, 2, 3), keepdims=True)
            scope, side = self._open(flows)[0], "arrivals" if change > 0 else "departures"
            flows[scope] = replace(flows[scope], **{side: getattr(flows[scope], side) + extra})
        return take(flows)

    def _open(self, flows: Flows) -> list[str]:
        return [scope for scope in flows if is_open(self._job, scope)]

    def _total(self, flows: Flows, side: str, like: Floats) -> Floats:
        return sum((getattr(flows[scope], side) for scope in self._open(flows)), np.zeros_like(like))

    def _scale(
        self, flows: Flows, flow: str, factor: Floats | float, scopes: list[str] | None = None
    ) -> None:
        for scope in self._open(flows) if scopes is None else scopes:
            scaled = {side: getattr(flows[scope], side) * factor for side in _SIDES[flow]}
            flows[scope] = replace(flows[scope], **scaled)

    def _seed(self, flows: Flows, targets: Targets, flow: str, population: Floats) -> None:
        """A target with no pattern to scale starts from a trace of migrants of the usual ages."""
        present = sum(self._total(flows, side, population).sum(axis=-1) for side in _SIDES[flow])
        if (bare := targets.back(1.0 * (targets.sum(np.asarray(present)) == 0), 0.0)).any():
            scope, side = self._open(flows)[0], _SIDES[flow][0]
            trace = 1e-9 * likely_movers(population) * bare[..., None]
            flows[scope] = replace(flows[scope], **{side: getattr(flows[scope], side) + trace})

    def _convert(self, rows: pl.DataFrame) -> Floats:
        """By cohort, and in the unit of the step. A count with no age is kept in the first cell."""
        values, ages, unit = matrix(rows["by_age"]), self._job.cells.ages, rows["unit"][0]
        if unit == "count" and not rows["has_age"][0]:
            return np.pad(values, ((0, 0), (0, ages - 1)))
        if unit == "count":
            return close_at(values if rows["by_cohort"][0] else cohort_counts(values), ages - 1)
        values = (values if rows["by_cohort"][0] else cohort_rates(values))[:, :ages]
        if unit == self._job.spec.step:
            return values
        return rate_to_probability(values) if unit == "rate" else probability_to_rate(values)

    def _overlay(self, flows: Flows, flow: str, lead: int, population: Floats) -> None:
        """An assumed scope replaces the builder's, and any flow of the builder's that might include it."""
        cells, built = self._job.cells, dict(flows)
        rows, values = self._assumed[flow].at(self._job.spec.base_year + lead)
        rows = rows.with_row_index("index").with_columns(pl.col("scope").fill_null(ALL))
        scopes = sorted(rows.group_by("scope"))
        for (scope,), given in scopes:
            others = ~np.isin(np.arange(len(cells)), given["row"].to_numpy())[:, None, None, None]
            covered = (
                self._open(flows) if scope == ALL else [scope, ALL] if is_open(self._job, scope) else [scope]
            )
            self._scale(flows, flow, others * 1.0, [name for name in covered if name in flows])
        for (scope,), given in scopes:
            counted, rated = given.filter(unit="count"), given.filter(pl.col("unit") != "count")
            aged, ageless = (
                cells.counts(part, values[part["index"]] * part["share"].to_numpy()[:, None])
                for part in (counted.filter("has_age"), counted.filter(~pl.col("has_age")))
            )
            if ageless.any():
                like = {scope: built[scope]} if scope in built else built
                pattern = sum(
                    getattr(part, _SIDES[flow][0]) for part in like.values()
                ) + 1e-9 * likely_movers(population)
                if flow == "emigration":
                    pattern = pattern + cohorts(population) * sum(part.leaving for part in like.values())
                aged += ageless[..., :1] * shares(pattern)
            before = flows.get(scope, Flow())
            if flow == "immigration":
                flows[scope] = replace(before, arrivals=before.arrivals + aged)
                continue
            leaving = before.leaving + cells.rates(rated, values[rated["index"]], missing=0.0)
            if self._emigrants and migration_method(self._job) in ("ine", "ine-2016"):
                leaving, aged = leaving + self._as_rates(scope, aged, population), aged * 0
            flows[scope] = replace(before, departures=before.departures + aged, leaving=leaving)

    def _as_rates(self, scope: str, departures: Floats, population: Floats) -> Floats:
        """INE holds a calendar of rates, so counts become rates on the population of their own year."""
        if scope not in self._exposure or not np.array_equal(self._exposure[scope][0], departures):
            exposure = cohorts(population)
            exposure[..., 0] = population[..., 0]
            self._exposure[scope] = departures, exposure
        return np.minimum(ratio(*self._exposure[scope]), 1.0)

    def _route(self, internal: Flow, population: Floats) -> Route:
        """By the registered pairs, or through a pool that is shared like past arrivals."""
        cells = self._job.cells
        pool = pool_route(internal.arrivals + 1e-9 * (population + 1e-9))
        rows = cells.members.select("territory_id", "row")
        pairs = self._job.tables["move_shares"].sort("origin_id", "destination_id")
        if pairs.is_empty():
            return pool
        origins, destinations = (
            pairs[end].replace_strict(rows["territory_id"], rows["row"]).to_numpy()
            for end in ("origin_id", "destination_id")
        )
        return pair_route(origins, destinations, pairs["share"].to_numpy(), pool, len(cells))

    def _transitions(self, lead: int) -> Iterator[tuple[str, Flow]]:
        cells, assumed = self._job.cells, self._assumed["transitions"]
        if assumed.is_empty:
            return
        rows, values = assumed.at(self._job.spec.base_year + lead)
        for (into,), given in sorted(rows.with_row_index("index").group_by("to_subgroup")):
            if into not in cells.subgroups:
                raise ValueError(
                    f"assumed_transitions leads to {into!r}, which is not a subgroup of the base"
                )
            leaving = cells.rates(given, values[given["index"]], missing=0.0)
            yield TRANSITION + into, Flow(leaving=leaving, route=subgroup_route(cells.subgroups.index(into)))
