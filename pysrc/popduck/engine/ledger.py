"""What was asked of one year, what is held fixed in it, and what was applied in the end."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from popduck.demography import Account, fertility_moments
from popduck.demography.arrays import FEMALE, MALE, Bools, Floats, total
from popduck.demography.lifetable import life_expectancies

TRACE = 1e-9
"""A tiny count added to each cell's exposure, so that rates can be computed where nobody lives."""

Reading = Callable[[Account], Floats]
"""Reads one figure for each territory off an account."""


@dataclass
class Ledger:
    """The constraints of the year `lead` write here. They may change the flows in `scopes`.

    `at_risk`, `mortality` and `fertility` are those of the year's step. `held` has the territories whose
    "births", "deaths" or "moves" a control must leave as they are, if it can. `checks` has, for each
    measure, what was asked and what was applied [territory].
    """

    lead: int
    scopes: list[str]
    at_risk: Floats
    mortality: Floats
    fertility: Floats
    by_cohort: bool
    held: dict[str, Bools] = field(default_factory=dict)
    checks: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    _asked: dict[str, tuple[Floats, Reading]] = field(default_factory=dict)

    def hold(self, events: str, territories: Bools) -> None:
        """Add to `held`."""
        if territories.any():
            self.held[events] = self.held.get(events, territories) | territories

    def ask(self, measure: str, values: Floats, reading: Reading) -> None:
        """Note what is wanted [territory], which is NaN where nothing is."""
        earlier = self._asked.get(measure, (values,))[0]
        self._asked[measure] = np.where(np.isnan(values), earlier, values), reading

    def close(self, account: Account) -> None:
        """Read what was applied off the finished `account`."""
        self.checks |= {name: (asked, read(account)) for name, (asked, read) in self._asked.items()}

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
        rates = _pooled(account.mothers, account.women, self.fertility)
        return fertility_moments(rates, self.by_cohort)[moment]

    def _life_expectancy(self, account: Account, sex: int) -> Floats:
        risks = _pooled(account.deaths, self.at_risk, self.mortality)[:, sex]
        return life_expectancies(np.minimum(risks, 1.0))[0]

    def _moves(self, account: Account, arriving: int, leaving: int) -> Floats:
        moved = (
            arriving * account.arrivals[each] + leaving * account.departures[each] for each in self.scopes
        )
        return np.asarray(total(moved, account.end).sum(axis=(1, 2, 3)))


def _pooled(events: Floats, exposure: Floats, assumed: Floats) -> Floats:
    """The rates of all subgroups together, or those `assumed` where nobody lives."""
    return np.asarray((events + TRACE * assumed).sum(axis=1) / (exposure + TRACE).sum(axis=1))
