"""What a projection run gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Bools, Floats
from popduck.engine.ledger import TRACE, Figure, Ledger
from popduck.engine.migration import TRANSITION


@dataclass(frozen=True)
class Result:
    """Counts by territory, so that those of an ancestor or zone are their sums.

    Each field starts [territory, year, subgroup]. `stocks` has every 1 January; the rest, the years between.
    """

    stocks: Floats  # [..., sex, age]
    births: Floats  # [..., sex], like the next six
    deaths: Floats
    transitions: Floats  # net moves into the subgroup
    adjustment: Floats
    unmet: Floats  # departures that had nobody left to make them
    housing: Floats  # the net migration that housing added
    correction: Floats  # and that a control added
    deaths_by_age: Floats  # [..., sex, age], like `at_risk`; their ratio is the probability of dying
    at_risk: Floats
    mothers: Floats  # [..., age], like `women`; their ratio is the birth rate
    women: Floats
    arrivals: dict[str, Floats]  # by scope, [..., sex, age]
    departures: dict[str, Floats]
    net_only: Floats  # [territory]: above 0 where only the balance of migration is known
    checks: dict[Figure, Floats]  # [territory, year, asked and applied]

    @classmethod
    def starting_from(cls, base: Floats, years: int, is_net: Bools) -> "Result":
        """With the `base` entered, and room for the `years` that `record` will fill."""
        territories, subgroups, sexes, ages = base.shape
        stocks = np.empty((territories, years + 1, subgroups, sexes, ages))
        stocks[:, 0] = base
        shapes = [(sexes,)] * 7 + [(sexes, ages)] * 2 + [(ages,)] * 2
        events: list[Any] = [np.zeros((territories, years, subgroups, *shape)) for shape in shapes]
        return cls(stocks, *[*events, {}, {}, np.zeros(territories) + is_net, {}])

    def blank(self, name: str) -> Floats:
        """A new item of `checks`, `arrivals` or `departures`."""
        return (
            np.full((*self.births.shape[:2], 2), np.nan) if name == "checks" else np.zeros_like(self.at_risk)
        )

    def record(self, account: Account, ledger: Ledger) -> None:
        """Enter one year's account, with the rates that were assumed for it."""
        lead = ledger.lead
        for measure, figures in ledger.checks.items():
            self.checks.setdefault(measure, self.blank("checks"))[:, lead] = np.column_stack(figures)
        self.stocks[:, lead + 1] = account.end
        self.births[:, lead] = account.births
        self.deaths[:, lead] = account.deaths.sum(axis=-1)
        self.adjustment[:, lead] = account.adjustment.sum(axis=-1)
        self.unmet[:, lead] = account.unmet.sum(axis=-1)
        self.housing[:, lead] = account.housing.sum(axis=-1)
        self.correction[:, lead] = ledger.correction
        self.deaths_by_age[:, lead] = account.deaths + TRACE * ledger.rates.mortality
        self.at_risk[:, lead] = ledger.at_risk + TRACE
        self.mothers[:, lead] = account.mothers + TRACE * ledger.rates.fertility
        self.women[:, lead] = account.women + TRACE
        for scope, arrivals in account.arrivals.items():
            if scope.startswith(TRANSITION):
                self.transitions[:, lead] += (arrivals - account.departures[scope]).sum(axis=-1)
                continue
            if scope not in self.arrivals:
                self.arrivals[scope], self.departures[scope] = np.zeros((2, *self.at_risk.shape))
            self.arrivals[scope][:, lead] = arrivals
            self.departures[scope][:, lead] = account.departures[scope]


def combined(results: Sequence[Result], combine: Callable[[list[Floats]], Floats]) -> Result:
    """A result with `combine` applied to each field of the `results`, as to join or add them."""
    parts = dict[str, Any]()
    for name in (field.name for field in fields(Result)):
        values = [getattr(result, name) for result in results]
        if not isinstance(values[0], dict):
            parts[name] = combine(values)
            continue
        parts[name] = {
            key: combine(
                [
                    own[key] if key in own else each.blank(name)
                    for own, each in zip(values, results, strict=True)
                ]
            )
            for key in sorted(set().union(*values))
        }
    return Result(**parts)
