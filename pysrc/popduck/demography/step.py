"""One step of the cohort-component method, for all territories at once.

Stocks and flows are [territory, subgroup, sex, age], and flows are by cohort age. Anything that
broadcasts to that will do as a rate. A step is a year on single ages, or n years on n-year groups.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, MALE_SHARE, Floats, floats, ratio, total
from popduck.demography.lifetable import probability_to_rate

_NOBODY = np.zeros((1, 1, 1, 1))


@dataclass(frozen=True)
class Rule:
    """How a step is taken.

    `step` is INE's rate step or Idescat's probability step. In the second, `migrants_exposed` lets migrants
    die in the year they move, as the Swiss Federal Statistical Office does. `birth_basis` says whose mean
    number meets the fertility rates: a cohort's, or that of the women of one age on both 1 Januaries.
    """

    step: Literal["rate", "probability"] = "rate"
    migrants_exposed: bool = False
    birth_basis: Literal["cohort", "age"] = "cohort"

    def exposure(self, ages: int) -> Floats:
        """The share of each cohort's net migrants that is at risk of dying."""
        exposed = np.full(ages, 1 / 2 if self.step == "rate" or self.migrants_exposed else 0.0)
        if self.migrants_exposed:
            exposed[0] = 2 / 3
        return exposed


@dataclass(frozen=True)
class Flow:
    """One stream of movement: counts in, and counts or a rate out.

    `leaving` is a rate on the mid-year cohort in the rate step, and a probability on the opening cohort in
    the probability step. With a `route`, those who leave arrive elsewhere in the same array: it maps
    departures to arrivals, and neither makes nor loses anyone.
    """

    arrivals: Floats = field(default_factory=lambda: _NOBODY)
    departures: Floats = field(default_factory=lambda: _NOBODY)
    leaving: Floats = field(default_factory=lambda: _NOBODY)
    route: Callable[[Floats], Floats] | None = None


@dataclass(frozen=True)
class Rates:
    """What is assumed for one step.

    `mortality` is each cohort's probability of dying, and `fertility` [territory, subgroup, age] the births
    per woman in the step. `babies` [mother's subgroup, baby's subgroup] defaults to the mother's own.
    `male_share` is the share of boys among births, in all or [territory, subgroup].
    """

    mortality: Floats
    fertility: Floats
    flows: Mapping[str, Flow] = field(default_factory=dict)
    male_share: float | Floats = MALE_SHARE
    babies: Floats | None = None

    def newborn(self, mothers: Floats) -> Floats:
        """Births [territory, subgroup, sex] from those by the mother's subgroup and age."""
        births = mothers.sum(axis=-1)
        if self.babies is not None:
            births = births @ self.babies
        return floats(births[..., None] * np.stack([self.male_share, 1 - self.male_share], axis=-1))


@dataclass
class Account:
    """What happened to every cohort: end = start - deaths + arrivals - departures + adjustment.

    `start` is S(x), with the births at age 0. `mothers` (births by the mother's age) and `women` (those at
    risk of them) are [territory, subgroup, age]. `unmet` counts departures that had nobody left to make them.
    `housing` is the part of net migration that housing added.
    """

    start: Floats
    end: Floats
    deaths: Floats
    arrivals: dict[str, Floats]
    departures: dict[str, Floats]
    unmet: Floats
    adjustment: Floats = field(default_factory=lambda: _NOBODY)
    mothers: Floats = field(default_factory=lambda: _NOBODY[0])
    women: Floats = field(default_factory=lambda: _NOBODY[0])
    housing: Floats = field(default_factory=lambda: _NOBODY)

    @property
    def births(self) -> Floats:
        """The year's births [territory, subgroup, sex]."""
        return self.start[..., 0]

    @property
    def net_arrivals(self) -> Floats:
        """Arrivals less departures, over all the flows."""
        return total((self.arrivals[name] - self.departures[name] for name in self.arrivals), _NOBODY)

    def add(self, other: "Account") -> None:
        """Take in the account of other people."""
        for name in ("start", "end", "deaths", "mothers", "women", "housing"):
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.unmet = self.unmet.sum(axis=-1, keepdims=True) + other.unmet.sum(axis=-1, keepdims=True)
        for own, more in ((self.arrivals, other.arrivals), (self.departures, other.departures)):
            own.update({scope: own.get(scope, _NOBODY) + flow for scope, flow in more.items()})

    def at_risk(self, rule: Rule) -> Floats:
        """Those at risk of dying: times the probabilities, they give the deaths."""
        return np.maximum(self.start + rule.exposure(self.start.shape[-1]) * self.net_arrivals, 0.0)


def step(population: Floats, rates: Rates, rule: Rule = Rule()) -> Account:
    """From one 1 January to the next: those already born, then the births, then the newborn."""
    start = cohorts(population)
    account = _survive(start, rates, rule, slice(None))

    before = start if rule.birth_basis == "cohort" else population
    account.women = (before[..., FEMALE, :] + account.end[..., FEMALE, :]) / 2
    account.women[..., 0] = 0.0
    account.mothers = rates.fertility * account.women
    start[..., 0] = rates.newborn(account.mothers)

    newborn = _survive(start[..., :1], rates, rule, slice(1))
    for name in ("end", "deaths", "unmet"):
        getattr(account, name)[..., :1] = getattr(newborn, name)
    for name in rates.flows:
        account.arrivals[name][..., :1] = newborn.arrivals[name]
        account.departures[name][..., :1] = newborn.departures[name]
    return account


def _survive(start: Floats, rates: Rates, rule: Rule, ages: slice) -> Account:
    """Take cohorts through the step. Routed arrivals depend on departures, so the two are iterated."""
    mortality, flows = rates.mortality[..., ages], rates.flows
    leaving = total((flow.leaving[..., ages] for flow in flows.values()), _NOBODY)
    counted = total((flow.departures[..., ages] for flow in flows.values()), _NOBODY)
    outside: dict[str, Floats] = {
        name: np.broadcast_to(flow.arrivals[..., ages], start.shape).copy() for name, flow in flows.items()
    }
    routes = {name: flow.route for name, flow in flows.items() if flow.route}
    solve = _rate_step if rule.step == "rate" else _probability_step

    arrivals = outside
    for _ in range(200):
        incoming = total(arrivals.values(), _NOBODY)
        deaths, at_risk, served = solve(start, mortality, incoming, leaving, counted, rule)
        wanted = {
            name: flow.leaving[..., ages] * at_risk + flow.departures[..., ages]
            for name, flow in flows.items()
        }
        departures: dict[str, Floats] = {name: count * served for name, count in wanted.items()}
        routed: dict[str, Floats] = {
            name: outside[name] + route(departures[name]) for name, route in routes.items()
        }
        # Where migrants are not exposed and all can leave, more arrivals change nothing else.
        settled = (
            not routes
            or (not rule.exposure(1).any() and served.min() >= 1)
            or all(np.allclose(routed[name], arrivals[name], rtol=1e-13, atol=1e-12) for name in routes)
        )
        arrivals = outside | routed
        if settled:
            break

    gone = total(departures.values(), np.zeros(start.shape))
    end = np.maximum(start - deaths + total(arrivals.values(), _NOBODY) - gone, 0.0)
    return Account(start, end, deaths, arrivals, departures, total(wanted.values(), _NOBODY) - gone)


def _rate_step(
    start: Floats, q: Floats, arrivals: Floats, leaving: Floats, counted: Floats, _: Rule
) -> tuple[Floats, Floats, Floats]:
    """INE: P' = ((1 - k) S + I) / (1 + k), with k = (m + e) / 2.

    Returns the deaths, those at risk of leaving, and the share of departures that can be made.
    """
    m = probability_to_rate(q)
    k = (m + leaving) / 2
    end = ((1 - k) * start + arrivals - counted) / (1 + k)
    mid_year = (start + np.maximum(end, 0.0)) / 2
    deaths = m * mid_year
    if end.min(initial=0.0) >= 0:
        return deaths, mid_year, floats(1.0)
    return deaths, mid_year, _served(start + arrivals - deaths, leaving * mid_year + counted)


def _probability_step(
    start: Floats, q: Floats, arrivals: Floats, leaving: Floats, counted: Floats, rule: Rule
) -> tuple[Floats, Floats, Floats]:
    """Idescat: P' = S (1 - q) + I - E. With migrants exposed, D = q (S + c M). Returns as `_rate_step`."""
    wanted = leaving * start + counted
    if not (exposed := rule.exposure(start.shape[-1])).any():
        deaths = q * start
        return deaths, start, _served(start + arrivals - deaths, wanted)
    deaths_if_none_left = q * (start + exposed * arrivals)
    served = _served(start + arrivals - deaths_if_none_left, wanted * (1 - q * exposed))
    return np.maximum(deaths_if_none_left - q * exposed * wanted * served, 0.0), start, served


def _served(available: Floats, wanted: Floats) -> Floats:
    """Nobody leaves a cell that is empty."""
    if (available >= wanted).all():
        return floats(1.0)
    return floats(np.clip(ratio(available, wanted, 1.0), 0.0, 1.0))
