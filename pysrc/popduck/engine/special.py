"""Special populations, such as prisoners and students, who are replaced as they age."""

from dataclasses import dataclass, replace

import numpy as np

from popduck.demography import Account
from popduck.demography.ages import cohorts, last_cohorts
from popduck.demography.arrays import Floats, ratio
from popduck.demography.control import Areas, ControlTotals, Margins
from popduck.demography.special import flow_without
from popduck.engine.migration import NET, Migration, Stream

SPECIAL = "special"
"""The scope of the moves that replace them."""


@dataclass(frozen=True)
class Special:
    """`people` [year, territory, subgroup, sex, age] on each 1 January from the base.

    They die at their territory's rates and bear no children. Moves make up the next year's number.
    """

    people: Floats

    def account(self, lead: int, before: Floats, mortality: Floats) -> Account:
        """The year `lead` of those who numbered `before` at its start."""
        start, end = cohorts(before), self.people[min(lead + 1, len(self.people) - 1)]
        return balanced(SPECIAL, start, end + np.zeros_like(start), start * mortality)


def balanced(scope: str, start: Floats, end: Floats, deaths: Floats) -> Account:
    """The account that closes by net migration in one `scope`."""
    net = end - start + deaths
    arrivals, departures = {scope: np.maximum(net, 0.0)}, {scope: np.maximum(-net, 0.0)}
    return Account(start, end, deaths, arrivals, departures, np.zeros_like(net))


def within(held: Account, totals: ControlTotals, areas: Areas) -> tuple[Account, ControlTotals]:
    """The special population, cut down to fit the control, and the control that is left for everyone else."""

    def fitted(values: Floats, margins: Margins) -> Floats:
        room = np.fmin(ratio(margins.totals, margins.sum(areas.sum(values)), 1.0), 1.0)
        return values * areas.back(room[margins.cell])

    deaths = held.deaths if totals.deaths is None else fitted(held.deaths, totals.deaths)
    held = balanced(SPECIAL, held.start, fitted(held.end, totals.end), deaths)
    net = None if totals.net_migration is None else totals.net_migration - areas.sum(held.net_arrivals)
    return held, replace(
        totals,
        end=totals.end.less(areas.sum(held.end)),
        deaths=totals.deaths and totals.deaths.less(areas.sum(held.deaths)),
        net_migration=net,
    )


def without_their_moves(migration: Migration, held: Floats, others: Floats, mortality: Floats) -> Migration:
    """Registered flows count everyone, so they lose the moves that keep the `held` people at their ages.

    So does their share of the moves that cancel out. A balance was measured without them.
    """
    gross = {scope: own for scope, own in migration.streams.items() if scope != NET and not own.per_person}
    if not gross:
        return migration
    theirs, everyone = Special(held[None]).account(0, held, mortality), last_cohorts(others + held)
    came = sum((own.arrivals[0] for own in gross.values()), np.zeros_like(held))
    went = sum((own.departures[0] + own.leaving[0] * everyone for own in gross.values()), np.zeros_like(held))
    come, go = flow_without(came, theirs.arrivals[SPECIAL]), flow_without(went, theirs.departures[SPECIAL])
    turnover = np.minimum(come, go) * ratio(last_cohorts(held), everyone)
    arriving, leaving = ratio(come - turnover, came, 1.0), ratio(go - turnover, went, 1.0)
    rate = leaving * ratio(everyone, last_cohorts(others), 1.0)
    rate = np.minimum(rate, np.maximum(ratio(1.0, sum(own.leaving[0] for own in gross.values()), 1.0), 1.0))
    streams = {
        scope: Stream(own.arrivals * arriving, own.departures * leaving, own.leaving * rate)
        for scope, own in gross.items()
    }
    return replace(migration, streams={**migration.streams, **streams})
