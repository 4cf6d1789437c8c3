"""A problem with what its constraints applied made part of it, so that a change is not simply undone."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Bools, Floats, ratio
from popduck.demography.control import cap_outflows
from popduck.engine.ledger import Ledger
from popduck.engine.loop import Problem, each_year
from popduck.engine.migration import INTERNAL, TRANSITION, Migration, Stream
from popduck.engine.retracing import retraced

_MOST_MOVING = 0.25
"""In a settled problem, at most this share of a cohort takes one route. The rest counts as net migration."""


@dataclass(frozen=True)
class _Watch:
    """A constraint that only keeps a copy of the account."""

    seen: list[Account] = field(default_factory=list)

    def apply(self, account: Account, ledger: Ledger) -> None:
        self.seen.append(deepcopy(account))


def accounts(problem: Problem) -> Iterator[tuple[Account, Account]]:
    """Each year's account before the constraints and after them, without those who are kept apart."""
    watch = _Watch()
    for _ in each_year(replace(problem, constraints=(watch, *problem.constraints, watch), additions=())):
        yield watch.seen.pop(0), watch.seen.pop()


@dataclass(frozen=True)
class Replayed:
    """Applies again what other constraints did: `years` has the `accounts` of their problem.

    Births and deaths are scaled as they were then, and as many migrants are added. Births are left as they
    are where fertility `is_fixed` [year, territory].
    """

    years: tuple[tuple[Account, Account], ...]
    is_fixed: Bools

    def apply(self, account: Account, ledger: Ledger) -> None:
        """It gives the same account again if the step did."""
        before, after = self.years[ledger.lead]
        for name in ("mothers", "start", "deaths"):
            now, old, new = (getattr(each, name) for each in (account, before, after))
            scaled, stays = (
                np.where(old > 1e-200, now * ratio(new, old), now + new),
                self.is_fixed[ledger.lead],
            )
            setattr(account, name, scaled if name == "deaths" else np.where(stays, now.T, scaled.T).T)
        for name in ("arrivals", "departures"):
            now, old, new = (getattr(each, name) for each in (account, before, after))
            moved = {scope: new[scope] + now.get(scope, 0) - old.get(scope, 0) for scope in new}
            setattr(account, name, {scope: np.maximum(people, 0.0) for scope, people in moved.items()})
        ledger.scopes = [scope for scope in ledger.scopes if scope in after.arrivals] or [*after.arrivals]
        account.unmet, account.housing = after.unmet, after.housing
        excess = account.deaths - account.start - account.net_arrivals
        cap_outflows(account, np.maximum(excess, 0.0), ledger.scopes)
        balance = account.start - account.deaths + account.net_arrivals
        account.end = np.maximum(balance + after.adjustment, 0.0)
        account.adjustment = account.end - balance


def settled(problem: Problem) -> Problem:
    """The same course from plain yearly rates, with no targets or constraints, which is quick to repeat.

    It keeps the subgroups, the moves between territories, the special population and the additions.
    """
    years, moves = [after for _, after in accounts(problem)], problem.migration
    held = np.minimum(problem.special.people[0], problem.base) if problem.special else 0.0

    def each(name: str, scope: str | None = None) -> Floats:
        return np.stack([getattr(year, name)[scope] if scope else getattr(year, name) for year in years])

    def leaving(scope: str) -> Floats:
        return np.minimum(ratio(each("departures", scope), each("start")), _MOST_MOVING)

    is_routed = moves.routes and all(INTERNAL in year.arrivals for year in years)
    known = Migration(
        {INTERNAL: Stream(each("arrivals", INTERNAL), leaving=leaving(INTERNAL))} if is_routed else {},
        routes=moves.routes,
        transitions={into: leaving(f"{TRANSITION}{into}") for into in moves.transitions},
    )
    plain = retraced(
        np.concatenate([[problem.base - held], each("end")]),
        each("births"),
        each("deaths").sum(axis=-1),
        ratio(each("deaths"), each("start")),
        ratio(each("mothers"), each("women")),
        problem.fertility.babies,
        known,
    )
    kept = {name: getattr(plain, name) for name in ("mortality", "fertility", "migration", "rule")}
    return replace(problem, **kept, constraints=())
