"""A target on people times rates, met through migration, as in London's housing-led model."""

from dataclasses import dataclass

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Floats, Ints, floats, ratio, shares
from popduck.demography.migration import balancing_factor, likely_movers, mobility
from popduck.engine.ledger import EVENTS, Ledger
from popduck.engine.migration import NET
from popduck.engine.sums import Sums
from popduck.engine.targets import always

HOUSED = "housed"
"""The measure of a target that comes from dwellings."""

_CELLS = (1, 2, 3)
_PASSES, _MOST_MOVED = 20, 0.2
"""To meet a sum of people times rates, at most this share of the people moves in a year."""
_FEW = 1.0
"""The people who are taken to move each way, so that a territory with no gross flows has some to scale."""


@dataclass(frozen=True)
class PeopleTarget:
    """Each year, migration closes the share `weight` of the gap to the `sums` of people times `rates`.

    The sums are for the year's end, and `rates` is [year, territory, subgroup, sex, age]. With activity rates
    they are a labour force. For housing, they are the households that the dwellings hold, and the rates are
    headship. An `area` [territory] whose territories all have a sum keeps its total, so that household size
    follows the area's. A scenario's `net_change` [year, territory] in migrants per person comes on top.
    """

    measure: str
    sums: Sums
    rates: Floats
    weight: float = 1.0
    area: Ints | None = None
    net_change: Floats = always(0.0)

    def apply(self, account: Account, ledger: Ledger) -> None:
        """Births and deaths do not change. Dwellings only steer, but any other target is held."""
        lead, sums, before = ledger.lead, self.sums, account.end
        rates, is_housing = self.rates[min(lead, len(self.rates) - 1)], self.measure == HOUSED
        # A special population heads no households.
        special = ledger.special.end if ledger.special and self.measure not in (HOUSED, "households") else 0.0

        added = self.net_change.take(range(lead + 1), axis=0, mode="clip")
        growth = np.reshape(np.prod(1 + added, axis=0), (-1, 1, 1))

        def read(account: Account) -> Floats:
            return np.asarray((rates * (account.end + special)).sum(axis=-1))

        found, moves = read(account), sums.moved(lead)[:, None, None]
        missing: Floats = self.weight * growth * sums.missing(lead, found / growth)
        moved = sums.ask(ledger, self.measure, found, missing, read, is_stock=True)
        people: Floats = before.sum(axis=-1)
        each = ratio(sums.total(lead, found * moves), sums.total(lead, people * moves), 1.0)
        axes = (3,) if (sums.group != sums.group[..., :1, :1]).any() else _CELLS
        limit = np.inf if self.measure in (HOUSED, "population") else _MOST_MOVED
        most, gained = limit * (sums.total(lead, people * moves) + 1), floats(0)
        for _ in range(_PASSES if self.weight == 1 and self.area is None else 1):
            gap: Floats = np.clip(ratio(missing, each), -most - gained, most - gained)[
                ..., None
            ] * sums.shares(lead, account.end + 1e-12)
            gap = self._within_area(gap.sum(axis=axes, keepdims=True), before.sum(axis=axes, keepdims=True))
            if not (gap := np.nan_to_num(gap)).any():
                break
            _migrate(account, gap, ledger.scopes, axes)
            left, gained = (
                growth * sums.missing(lead, read(account) / growth),
                sums.total(lead, account.end.sum(axis=-1) - people),
            )
            if np.allclose(np.nan_to_num(left) * moves, 0, atol=1e-7):
                break
            # Migrants are unlike residents. Few of them are old, so a target on the old may be out of reach.
            theirs = np.abs(sums.total(lead, read(account) - found))
            each = ratio(theirs, np.abs(gained), each)
            missing = left
        if is_housing:
            account.housing = account.end - before
        for events in () if is_housing else EVENTS:
            ledger.hold(events, moved)

    def _within_area(self, gap: Floats, trend: Floats) -> Floats:
        if (area := self.area) is None:
            return gap
        people, implied = trend.ravel(), (trend + gap / max(self.weight, 1e-12)).ravel()
        implied = np.where(np.isnan(implied) & (people == 0), 0.0, implied)
        implied = implied * ratio(np.bincount(area, people), np.bincount(area, implied), 1.0)[area]
        return np.asarray(self.weight * (implied - people)).reshape(gap.shape)


def _migrate(account: Account, gap: Floats, scopes: list[str], axes: tuple[int, ...]) -> None:
    """Add `gap` net migrants: over the `axes`, one factor multiplies arrivals and divides departures."""
    gross, end = [scope for scope in scopes if scope != NET], account.end
    few_in = _FEW * shares(likely_movers(end), axes)
    few_out = _FEW * shares(end * mobility(end.shape[-1]), axes)
    arriving, leaving = (
        sum((side[scope] for scope in gross), few).sum(axis=axes, keepdims=True)
        for side, few in ((account.arrivals, few_in), (account.departures, few_out))
    )
    factor = np.where(gap == 0, 1.0, balancing_factor(arriving - leaving + gap, arriving, leaving))
    before = account.net_arrivals
    for scope in gross:
        account.arrivals[scope] = account.arrivals[scope] * factor
        account.departures[scope] = account.departures[scope] / factor
    more = few_in * (factor - 1) - few_out * (1 / factor - 1)
    balance = end + account.net_arrivals - before + more
    # Those who cannot leave a cell, because it is empty, leave from the others.
    left = np.maximum(balance, 0.0)
    wanted, kept = (each.sum(axis=axes, keepdims=True) for each in (balance, left))
    account.end = left * ratio(np.maximum(wanted, 0), kept)
    more = more + account.end - balance
    account.arrivals[scopes[0]] = account.arrivals[scopes[0]] + np.maximum(more, 0.0)
    account.departures[scopes[0]] = account.departures[scopes[0]] + np.maximum(-more, 0.0)
