"""What is assumed about migration and changes of subgroup, and the flows that follow in each year."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from popduck.demography import Account, Flow
from popduck.demography.ages import cohorts, last_cohorts
from popduck.demography.arrays import Bools, Floats, Ints, ratio, shares
from popduck.demography.migration import (
    Route,
    balancing_factor,
    converged,
    likely_movers,
    mobility,
    pair_route,
    pool_route,
    subgroup_route,
)
from popduck.engine.targets import Target, Year, always

ALL, NET, INTERNAL = "all", "net", "internal"
"""The scopes of flows that name none, of migration known only as a balance, and of moves within the study."""

TRANSITION = "\tto "
"""Starts the names of the flows between subgroups. No scope can, since text is trimmed when it is read."""

Flows = dict[str, Flow]
_IN, _OUT = ("arrivals",), ("departures", "leaving")
_NOBODY = np.zeros((1, 1, 1, 1, 1))
_UNSEEN = 0.005
"""Moves each way per person that a balance hides. They let a place that only lost people gain some."""
_USUAL_ARRIVALS = 20.0
"""The arrivals a year for which a territory's own ages of arrival get half the weight."""


@dataclass(frozen=True)
class Stream:
    """A `demography.Flow` for each year. If `per_person`, its counts are for each inhabitant."""

    arrivals: Floats = field(default_factory=lambda: _NOBODY)
    departures: Floats = field(default_factory=lambda: _NOBODY)
    leaving: Floats = field(default_factory=lambda: _NOBODY)
    per_person: bool = False

    def flow(self, year: Year, population: Floats) -> Flow:
        """This year's flow."""
        arrivals, departures = year.of(self.arrivals), year.of(self.departures)
        if self.per_person:
            size = population.sum(axis=(1, 2, 3), keepdims=True)
            arrivals, departures = arrivals * size, departures * size
        return Flow(arrivals, departures, year.of(self.leaving))


@dataclass(frozen=True)
class Assumed:
    """The user's own figures for one scope, in the territories that they are `given` for [year, territory].

    They are `counts` by age, `ageless` counts with one cell on the age axis, and `rates` of leaving.
    """

    given: Bools
    counts: Floats
    ageless: Floats
    rates: Floats


@dataclass(frozen=True)
class Direction:
    """Immigration or emigration: figures `assumed` by scope, a `target` number, then a `factor` [year]."""

    assumed: Mapping[str, Assumed] = field(default_factory=dict)
    target: Target | None = None
    factor: Floats = always(1.0)


@dataclass(frozen=True)
class Routes:
    """The `share` of each origin's internal movers that goes to a destination. All are [pair].

    Movers from an origin with no pair enter a pool, which is shared out as past arrivals were. The problem
    may hold several `copies` of the territories, one after another, between which nobody moves.
    """

    origins: Ints
    destinations: Ints
    share: Floats
    copies: int = 1

    def route(self, attraction: Floats) -> Route:
        """From departures to arrivals. The pool is shared out in proportion to `attraction`."""
        count = len(attraction) // self.copies

        def folded(cells: Floats) -> Floats:
            """With the copies on the subgroup axis, which a route keeps apart."""
            return cells.reshape(self.copies, count, -1).swapaxes(0, 1).reshape(count, -1, *cells.shape[2:])

        route = pool_route(folded(attraction))
        if len(self.share):
            route = pair_route(self.origins, self.destinations, self.share, route, count)
        return lambda gone: (
            route(folded(gone)).reshape(count, self.copies, -1).swapaxes(0, 1).reshape(gone.shape)
        )


@dataclass(frozen=True)
class Convergence:
    """The territories of each `area` [territory] close the `share` [year] of their differences."""

    area: Ints
    share: Floats

    def applied(self, flow: Flow, year: Year, population: Floats) -> Flow:
        """Each age heads for one rate of leaving, and arrivals for one number per inhabitant."""
        share, exposure = min(year.of(self.share), 1.0), last_cohorts(population) + 1e-9
        size = exposure.sum(axis=(1, 2, 3), keepdims=True)
        return Flow(
            converged(flow.arrivals, size, self.area, share, are_rates=False),
            converged(flow.departures, exposure, self.area, share, are_rates=False),
            converged(flow.leaving, exposure, self.area, share, are_rates=True),
        )


@dataclass(frozen=True)
class Migration:
    """A problem's migration: `streams` by scope from history, which `immigration` and `emigration` change.

    `course` [year, territory] has the net migrants per person that the streams are first scaled to, or NaN.
    Gains are counted on at most the base population, so that they cannot compound. `net_change` [year,
    territory] adds net migrants per person. With `routes`, those who leave by the scope `INTERNAL` arrive in
    the problem's other territories. `transitions` has the rates of moving into each subgroup. `is_net`
    [territory] marks where only the balance is known. With `counts_as_rates`, assumed numbers of emigrants
    are turned into rates, whose level then follows the target. A `net` balance that is assumed for a scope
    replaces both its directions. `convergence` comes after all these, and before the targets.
    """

    streams: Mapping[str, Stream] = field(default_factory=dict)
    immigration: Direction = Direction()
    emigration: Direction = Direction()
    net_change: Floats = always(0.0)
    routes: Routes | None = None
    transitions: Mapping[int, Floats] = field(default_factory=dict)
    is_net: Bools = always(False)
    counts_as_rates: bool = False
    net: Mapping[str, Assumed] = field(default_factory=dict)
    convergence: Convergence | None = None
    course: Floats | None = None

    def external(self, scopes: Iterable[str]) -> list[str]:
        """The scopes that lead to and from the world outside the problem."""
        inside = INTERNAL if self.routes else None
        return [scope for scope in scopes if scope != inside and not scope.startswith(TRANSITION)]

    def flows(self, year: Year, population: Floats) -> Flows:
        """This year's flows by scope. A target for emigrants depends on the step, so `take_step` meets it."""
        flows = {scope: stream.flow(year, population) for scope, stream in self.streams.items()}
        if self.course is not None:
            self._keep_course(flows, year.of(self.course), year, population)
        directions = (self.immigration, _IN), (self.emigration, _OUT)
        for direction, sides in directions:
            self._use_assumed(flows, direction, sides, year, population)
        self._use_net(flows, year, population)
        if self.convergence:
            flows = {scope: self.convergence.applied(flow, year, population) for scope, flow in flows.items()}
        if not self.external(flows):
            flows[ALL] = Flow()
        for direction, sides in directions:
            if direction.target:
                self._ensure_pattern(flows, direction.target, sides, population)
        if target := self.immigration.target:
            current = target.by_group(self._total(flows, _IN, population))
            factor = target.by_cell(ratio(year.wanted(target, current), current), 1.0)
            _scale(flows, self.external(flows), _IN, factor[..., None])
        for direction, sides in directions:
            if (multiple := year.of(direction.factor)) != 1:
                _scale(flows, self.external(flows), sides, multiple)
        if (routes := self.routes) and (moves := flows.get(INTERNAL)):
            route = routes.route(moves.arrivals + 1e-9 * (population + 1e-9))
            flows[INTERNAL] = Flow(departures=moves.departures, leaving=moves.leaving, route=route)
        for into, rates in self.transitions.items():
            flows[f"{TRANSITION}{into}"] = Flow(leaving=year.of(rates), route=subgroup_route(into))
        return flows

    def arrival_ages(self, population: Floats) -> Floats:
        """The shares [territory, subgroup, sex, age] of past arrivals.

        Net migration says nothing of them, and a few arrivals little, so migrants' usual ages are mixed in.
        """
        first = Year(np.zeros(1))
        gross = (own.flow(first, population).arrivals for scope, own in self.streams.items() if scope != NET)
        return shares(sum(gross, _USUAL_ARRIVALS * shares(likely_movers(population), (1, 2, 3))), (1, 2, 3))

    def take_step(
        self, year: Year, population: Floats, flows: Flows, step: Callable[[Flows], Account]
    ) -> Account:
        """`step(flows)`, with emigration scaled until it yields its target, and then `net_change` added."""
        flows, scopes = dict(flows), self.external(flows)
        if target := self.emigration.target:
            factor = year.of(self.emigration.factor)
            for _ in range(100):
                departures = step(flows).departures
                current = target.by_group(
                    np.sum([departures[scope].sum(axis=-1) for scope in scopes], axis=0)
                )
                wanted = year.wanted(target, current / max(factor, 1e-12)) * factor
                if np.allclose(current, wanted, rtol=1e-9, atol=1e-6):
                    break
                _scale(flows, scopes, _OUT, target.by_cell(ratio(wanted, current), 1.0)[..., None])
            else:
                missed = wanted[np.abs(current - wanted).argmax()]
                raise ValueError(
                    f"{missed:,.0f} emigrants in {year.of(year.years):.0f} are more than there are to leave"
                )
        if np.any(change := year.of(self.net_change)):
            _add_net(flows, scopes[0], change * population.sum(axis=(1, 2, 3)), year.movers(population))
        return step(flows)

    def _keep_course(self, flows: Flows, rates: Floats, year: Year, population: Floats) -> None:
        """Reach the net `rates` by multiplying arrivals and dividing departures by one factor."""
        if not (scopes := self.external(flows)):
            return
        size, exposed = population.sum(axis=(1, 2, 3)), last_cohorts(population)
        wanted = rates * np.where(rates > 0, np.minimum(size, year.first(size)), size)
        unseen, gone = _UNSEEN * size, (flows[s].departures + flows[s].leaving * exposed for s in scopes)
        arriving = unseen + self._total(flows, _IN, population).sum(axis=(1, 2))
        leaving = unseen + np.sum([each.sum(axis=(1, 2, 3)) for each in gone], axis=0)
        if self.routes:  # moves between the territories are not scaled, so only their sum keeps its course
            wanted, arriving, leaving = (np.sum(each, keepdims=True) for each in (wanted, arriving, leaving))
        factor = np.nan_to_num(balancing_factor(wanted, arriving, leaving), nan=1.0)
        factor = np.maximum(factor, 1e-9)  # it is 0 where nobody is left
        _scale(flows, scopes, _IN, factor[:, None, None, None])
        _scale(flows, scopes, _OUT, 1 / factor[:, None, None, None])
        _add_net(flows, scopes[0], unseen * (factor - 1 / factor), year.movers(population))

    def _total(self, flows: Flows, sides: tuple[str, ...], population: Floats) -> Floats:
        """[territory, subgroup, sex]: the external flows on these sides, over all ages."""
        parts = (getattr(flows[scope], side) for scope in self.external(flows) for side in sides)
        return np.asarray(sum(parts, np.zeros_like(population)).sum(axis=-1))

    def _ensure_pattern(
        self, flows: Flows, target: Target, sides: tuple[str, ...], population: Floats
    ) -> None:
        """A group with no migrants has nothing to scale to its target, so it gets a few of the usual ages."""
        if (has_none := target.by_group(self._total(flows, sides, population)) == 0).any():
            few = 1e-9 * likely_movers(population) * target.by_cell(has_none * 1.0, 0.0)[..., None]
            _add(flows, self.external(flows)[0], sides[0], few)

    def _use_assumed(
        self, flows: Flows, direction: Direction, sides: tuple[str, ...], year: Year, population: Floats
    ) -> None:
        """Assumed figures replace the stream of their scope, and any stream that may include it."""
        assumed = {scope: own for scope, own in direction.assumed.items() if year.of(own.given).any()}
        before = dict(flows)
        for scope, own in assumed.items():
            replaced = (
                self.external(flows) if scope == ALL else [scope, ALL] if self.external([scope]) else [scope]
            )
            _scale(flows, flows.keys() & replaced, sides, ~year.of(own.given)[:, None, None, None])
        for scope, own in assumed.items():
            counts, rates = year.of(own.counts), year.of(own.rates)
            if (ageless := year.of(own.ageless)).any():
                like = [before[scope]] if scope in before else before.values()
                counts = counts + ageless * _age_profile(like, sides, population)
            if sides is _OUT and self.counts_as_rates and direction.target:
                counts, rates = counts * 0, rates + _as_rates(scope, counts, year, population)
            _add(flows, scope, sides[0], counts)
            _add(flows, scope, "leaving", rates)

    def _use_net(self, flows: Flows, year: Year, population: Floats) -> None:
        """Gains arrive and losses leave. With no age, both are on the usual ages of migrants."""
        assumed = {scope: own for scope, own in self.net.items() if year.of(own.given).any()}
        for scope, own in assumed.items():
            replaced = self.external(flows) if scope == NET else [scope, ALL, NET]
            _scale(flows, flows.keys() & replaced, _IN + _OUT, ~year.of(own.given)[:, None, None, None])
        for scope, own in assumed.items():
            counts, ageless = year.of(own.counts), year.of(own.ageless)
            if ageless.any():
                present = (last_cohorts(population) + 1e-9) * mobility(population.shape[-1])
                counts = counts + ageless * shares(np.where(ageless > 0, likely_movers(population), present))
            _add(flows, scope, "arrivals", np.maximum(counts, 0.0))
            _add(flows, scope, "departures", np.maximum(-counts, 0.0))


def _scale(flows: Flows, scopes: Iterable[str], sides: tuple[str, ...], factor: Floats) -> None:
    for scope in scopes:
        flows[scope] = replace(flows[scope], **{side: getattr(flows[scope], side) * factor for side in sides})


def _add(flows: Flows, scope: str, side: str, more: Floats) -> None:
    flow = flows.get(scope, Flow())
    flows[scope] = replace(flow, **{side: getattr(flow, side) + more})


def _add_net(flows: Flows, scope: str, net: Floats, weights: Floats) -> None:
    """Add `net` migrants [territory], shared among the cells by `weights`."""
    each = net[:, None, None, None] / weights.sum(axis=(1, 2, 3), keepdims=True)
    for side, part in (("arrivals", np.maximum(each, 0.0)), ("departures", np.maximum(-each, 0.0))):
        _add(flows, scope, side, weights * part)


def _age_profile(flows: Iterable[Flow], sides: tuple[str, ...], population: Floats) -> Floats:
    """The shares by age of those who arrive, or leave, in `flows`. With none, the usual ages of migrants."""
    moving = (
        flow.arrivals if sides is _IN else flow.departures + flow.leaving * cohorts(population)
        for flow in flows
    )
    return shares(sum(moving, 1e-9 * likely_movers(population)))


def _as_rates(scope: str, departures: Floats, year: Year, population: Floats) -> Floats:
    """`departures` over the population of the first year in which they applied."""
    if scope not in year.exposures or not np.array_equal(year.exposures[scope][0], departures):
        year.exposures[scope] = departures, last_cohorts(population)
    return np.minimum(ratio(*year.exposures[scope]), 1.0)
