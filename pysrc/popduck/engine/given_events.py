"""Numbers of births, deaths or migrants that a year must have: assumed, or already registered."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import FEMALE, Bools, Floats, ratio, total
from popduck.demography.control import add_net, cap_outflows
from popduck.demography.migration import likely_movers, mobility
from popduck.demography.reversion import COMMON_FADE
from popduck.demography.uncertainty import AGES, FERTILITY_KEPT, MORTALITY_SWING
from popduck.engine.ledger import EVENTS, Ledger
from popduck.engine.loop import Problem
from popduck.engine.migration import NET, TRANSITION
from popduck.engine.settling import accounts
from popduck.engine.sums import Sums
from popduck.engine.targets import always

_SIDES = {"immigrants": (1, 0), "emigrants": (0, 1), "net_migration": (1, -1)}


@dataclass(frozen=True)
class GivenEvents:
    """The `sums` of a `measure`: births, deaths, immigrants, emigrants or net_migration.

    A total is not an age pattern. So the year keeps its own events, and only the difference is added: at
    their ages, or for net migration at the usual ages of movers. Migrants are those of one `scope`, or of
    all. A scenario's `net_change` [year, territory] in migrants per person comes on top.
    """

    measure: str
    sums: Sums
    scope: str | None = None
    net_change: Floats = always(0.0)
    is_registered: bool = False

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Nobody leaves a cell that is empty."""
        change = self.net_change[min(ledger.lead, len(self.net_change) - 1)]
        on_top = np.reshape(change, (-1, 1, 1)) * ledger.opening.sum(axis=-1)

        def read(account: Account) -> Floats:
            accounts = filter(None, (account, ledger.special))
            return np.asarray(sum(self.events(each).sum(axis=-1) for each in accounts))

        found = read(account)
        missing = self.sums.missing(ledger.lead, found - on_top)
        name = "_".join(filter(None, ("registered" * self.is_registered, self.measure, self.scope)))
        if not (moved := self.sums.ask(ledger, name, found, missing, read)).any():
            return
        gap = np.nan_to_num(missing)[..., None]
        change = gap * self.sums.shares(ledger.lead, self._weights(account, gap))
        if self.measure == "births":
            before = account.births.sum(axis=(1, 2))
            account.start[..., :1] = np.maximum(account.start[..., :1] + change, 0.0)
            account.mothers = account.mothers * ratio(account.births.sum(axis=(1, 2)), before)[:, None, None]
            _follow_newborn(account, ledger, change[..., 0])
        elif self.measure == "deaths":
            account.deaths = np.maximum(account.deaths + change, 0.0)
        else:
            self._migrate(account, ledger, change)
        balance = account.start - account.deaths + account.net_arrivals + account.adjustment
        cap_outflows(account, np.maximum(-balance, 0.0), ledger.scopes)
        account.end = np.maximum(
            account.start - account.deaths + account.net_arrivals + account.adjustment, 0.0
        )
        for events in EVENTS if self.measure in _SIDES else [self.measure]:
            ledger.hold(events, moved)

    def events(self, account: Account) -> Floats:
        """Those of its measure in an `account`, as [territory, subgroup, sex, age]."""
        if self.measure not in _SIDES:
            return account.start[..., :1] if self.measure == "births" else account.deaths
        arriving, leaving = _SIDES[self.measure]
        scopes = [
            each
            for each in account.arrivals
            if not each.startswith(TRANSITION) and self.scope in (None, each)
        ]
        moves = (arriving * account.arrivals[each] + leaving * account.departures[each] for each in scopes)
        return total(moves, np.zeros_like(account.end))

    def _weights(self, account: Account, gap: Floats) -> Floats:
        people = account.end
        if self.measure == "net_migration":
            return np.where(gap > 0, likely_movers(people), (people + 1e-9) * mobility(people.shape[-1]))
        events = self.events(account)
        return np.asarray(events + 1e-9 * (people + 1e-9)[..., : events.shape[-1]])

    def _migrate(self, account: Account, ledger: Ledger, change: Floats) -> None:
        """Those who come or go may die or give birth during part of the year, as in the step."""
        before, scopes = account.net_arrivals, [self.scope] if self.scope else ledger.scopes
        if self.measure != "net_migration":
            side = account.arrivals if self.measure == "immigrants" else account.departures
            whole = total((side[each] for each in scopes), change)
            for each in scopes:
                side[each] = np.maximum(
                    side[each] + change * ratio(side[each], whole, each == scopes[0]), 0.0
                )
        elif (first := scopes[0]) == NET:
            add_net(account, change, NET)
        else:
            account.arrivals[first] = account.arrivals[first] + np.maximum(change, 0.0)
            account.departures[first] = account.departures[first] + np.maximum(-change, 0.0)
        rates, net = ledger.applied_rates(account), np.maximum(account.net_arrivals - before, -account.end)
        exposed = np.maximum(ledger.rule.exposure(net.shape[-1]) * net, -ledger.at_risk)
        deaths, women = (
            rates.mortality * exposed,
            np.maximum((net - rates.mortality * exposed)[:, :, FEMALE] / 2, -account.women),
        )
        account.deaths, ledger.at_risk = np.maximum(account.deaths + deaths, 0.0), ledger.at_risk + exposed
        account.women, account.mothers = (
            account.women + women,
            np.maximum(account.mothers + rates.fertility * women, 0.0),
        )
        born = np.maximum(rates.newborn(rates.fertility * women), -account.births)
        account.start[..., 0] += born
        _follow_newborn(account, ledger, born)


def _follow_newborn(account: Account, ledger: Ledger, born: Floats) -> None:
    """Give those `born` on top [territory, subgroup, sex] the year's risk of dying."""
    more = np.zeros_like(account.start)
    more[..., 0] = np.maximum(born, -ledger.at_risk[..., 0])
    account.deaths = np.maximum(account.deaths + ledger.applied_rates(account).mortality * more, 0.0)
    ledger.at_risk = ledger.at_risk + more


def going_on_from(problem: Problem, latest: Sequence[GivenEvents], is_assumed: dict[str, Bools]) -> Problem:
    """The problem, with birth and death rates that go on from the last year of the `latest` events.

    The gap to the expected events is partly chance, so it counts as far as it is like the yearly swings of
    the error model. It then fades. Rates that the user gave, where `is_assumed` [territory], stay as they
    are.
    """
    wanted = [each for each in latest if each.measure in is_assumed]
    if not wanted:
        return problem
    last = max(int(np.flatnonzero(~np.isnan(each.sums.values).all(axis=1))[-1]) for each in wanted)
    leads, factors = np.arange(len(problem.years)), {}
    years = list(accounts(replace(problem, horizon=problem.base_year + last + 1, constraints=tuple(latest))))
    for measure, swing, kept in (
        ("births", AGES.fertility_swing, FERTILITY_KEPT),
        ("deaths", MORTALITY_SWING, COMMON_FADE),
    ):
        logs = np.zeros((len(leads), len(problem.base)))
        for lead, (before, after) in enumerate(years):
            for each in (each for each in wanted if each.measure == measure):
                expected, found = (each.events(account).sum(axis=-1) for account in (before, after))
                is_given = ~np.isnan(each.sums.missing(lead, found)).all(axis=(1, 2)) & each.sums.moved(lead)
                count = each.sums.total(lead, expected).max(axis=(1, 2))
                gap = np.log(np.clip(ratio(found.sum(axis=(1, 2)), expected.sum(axis=(1, 2)), 1.0), 0.5, 2))
                later = np.outer(kept ** (leads[lead + 1 :] - lead), gap * count / (count + swing**-2))
                logs[lead + 1 :] = np.where(is_given & ~is_assumed[measure], later, logs[lead + 1 :])
        factors[measure] = np.exp(logs)[..., None, None]
    births, deaths = problem.fertility, problem.mortality
    return replace(
        problem,
        fertility=replace(births, rates=births.rates.take(leads, 0, mode="clip") * factors["births"]),
        mortality=replace(
            deaths, hazards=deaths.hazards.take(leads, 0, mode="clip") * factors["deaths"][..., None]
        ),
    )
