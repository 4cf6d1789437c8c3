"""What was asked of one year, what is held fixed in it, and what was applied in the end."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from popduck.demography import Account, Rates, Rule, fertility_moments
from popduck.demography.arrays import FEMALE, MALE, Bools, Floats, ratio, total
from popduck.demography.lifetable import life_expectancies

TRACE = 1e-9
"""A tiny count added to each cell's exposure, so that rates can be computed where nobody lives."""
EVENTS = ("births", "deaths", "moves")
OWN = -1
"""The tier of a figure that is given for a territory itself. An ancestor's is its depth in the tree."""

Reading = Callable[[Account], Floats]
"""Reads a figure off an account."""


class Figure(NamedTuple):
    """What a check is about. One that `is_stock` is for the year's end."""

    measure: str
    tier: int = OWN
    is_stock: bool = False


@dataclass
class Ledger:
    """The constraints of the year `lead` write here. They may change the flows in `scopes`.

    The `opening` population, `rates`, `rule` and `at_risk` are those of the year's step, which leaves out the
    `special` population. `held` has the territories whose `EVENTS` a control must leave as they are, if it
    can. `checks` has, for each figure, what was asked and what was applied [territory].
    """

    lead: int
    scopes: list[str]
    opening: Floats
    rates: Rates
    rule: Rule
    at_risk: Floats
    special: Account | None = None
    controlled: Floats | None = None  # the people as a control last left them, which need no second pass
    correction: Floats | float = 0.0  # net migrants added by a control [territory, subgroup, sex]
    held: dict[str, Bools] = field(default_factory=dict)
    checks: dict[Figure, tuple[Floats, Floats]] = field(default_factory=dict)
    _asked: dict[Figure, tuple[Floats, Reading]] = field(default_factory=dict)

    def hold(self, events: str, territories: Bools) -> None:
        """Add to `held`."""
        if territories.any():
            self.held[events] = self.held.get(events, territories) | territories

    def ask(self, figure: Figure, values: Floats, reading: Reading) -> None:
        """Note what is wanted [territory], which is NaN where nothing is."""
        (earlier, read_earlier), is_left = self._asked.get(figure, (values, None)), np.isnan(values)

        def both(account: Account) -> Floats:
            return (
                np.where(is_left, read_earlier(account), reading(account))
                if read_earlier
                else reading(account)
            )

        self._asked[figure] = np.where(is_left, earlier, values), both

    def close(self, account: Account) -> None:
        """Read what was applied off the finished `account`."""
        self.checks |= {key: (asked, read(account)) for key, (asked, read) in self._asked.items()}

    def applied_rates(self, account: Account) -> Rates:
        """The birth and death rates that the constraints have left so far."""
        mortality = np.minimum(ratio(account.deaths, self.at_risk, self.rates.mortality), 1.0)
        fertility = ratio(account.mothers, account.women, self.rates.fertility)
        return replace(self.rates, mortality=mortality, fertility=fertility)

    def readings(self) -> dict[str, tuple[str, Reading]]:
        """The measures of a year's step: the events that each is about, and how to read it."""
        return {
            "total_fertility": ("births", partial(self._fertility, moment=0)),
            "mean_age_at_birth": ("births", partial(self._fertility, moment=1)),
            "life_expectancy_male": ("deaths", partial(self._life_expectancy, sex=MALE)),
            "life_expectancy_female": ("deaths", partial(self._life_expectancy, sex=FEMALE)),
            "immigrants": ("moves", partial(self._moves, arriving=1, leaving=0)),
            "emigrants": ("moves", partial(self._moves, arriving=0, leaving=1)),
            "net_migration": ("moves", partial(self._moves, arriving=1, leaving=-1)),
        }

    def _fertility(self, account: Account, moment: int) -> Floats:
        rates = _pooled(account.mothers, account.women, self.rates.fertility)
        return fertility_moments(rates, self.rule.birth_basis == "cohort")[moment]

    def _life_expectancy(self, account: Account, sex: int) -> Floats:
        risks = _pooled(account.deaths, self.at_risk, self.rates.mortality)[:, sex]
        return life_expectancies(np.minimum(risks, 1.0))[0]

    def _moves(self, account: Account, arriving: int, leaving: int) -> Floats:
        moved = (
            arriving * account.arrivals[each] + leaving * account.departures[each] for each in self.scopes
        )
        return np.asarray(total(moved, account.end).sum(axis=(1, 2, 3)))


def _pooled(events: Floats, exposure: Floats, assumed: Floats) -> Floats:
    """The rates of all subgroups together, or those `assumed` where nobody lives."""
    return np.asarray((events + TRACE * assumed).sum(axis=1) / (exposure + TRACE).sum(axis=1))
