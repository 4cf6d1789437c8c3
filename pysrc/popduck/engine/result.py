"""What a projection run gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Bools, Floats
from popduck.engine.migration import TRANSITION

_TRACE = 1e-9
"""A tiny count added to each cell's exposure, so that rates can be computed where nobody lives."""


@dataclass(frozen=True)
class Result:
    """Counts by territory, so that those of an ancestor or zone are their sums.

    Each field starts [territory, year, subgroup]. `stocks` has every 1 January; the rest, the years between.
    """

    stocks: Floats  # [..., sex, age]
    births: Floats  # [..., sex], like the next five
    deaths: Floats
    transitions: Floats  # net moves into the subgroup
    adjustment: Floats
    unmet: Floats  # departures that had nobody left to make them
    housing: Floats  # the net migration that housing added
    deaths_by_age: Floats  # [..., sex, age], like `at_risk`; their ratio is the probability of dying
    at_risk: Floats
    mothers: Floats  # [..., age], like `women`; their ratio is the birth rate
    women: Floats
    arrivals: dict[str, Floats]  # by scope, [..., sex, age]
    departures: dict[str, Floats]
    net_only: Floats  # [territory]: above 0 where only the balance of migration is known

    @classmethod
    def starting_from(cls, base: Floats, years: int, is_net: Bools) -> "Result":
        """With the `base` entered, and room for the `years` that `record` will fill."""
        territories, subgroups, sexes, ages = base.shape
        stocks = np.empty((territories, years + 1, subgroups, sexes, ages))
        stocks[:, 0] = base
        shapes = [(sexes,)] * 6 + [(sexes, ages)] * 2 + [(ages,)] * 2
        events: list[Any] = [np.zeros((territories, years, subgroups, *shape)) for shape in shapes]
        return cls(stocks, *[*events, {}, {}, np.zeros(territories) + is_net])

    def record(
        self, lead: int, account: Account, at_risk: Floats, mortality: Floats, fertility: Floats
    ) -> None:
        """Enter one year's account, with the rates that were assumed for it."""
        self.stocks[:, lead + 1] = account.end
        self.births[:, lead] = account.births
        self.deaths[:, lead] = account.deaths.sum(axis=-1)
        self.adjustment[:, lead] = account.adjustment.sum(axis=-1)
        self.unmet[:, lead] = account.unmet.sum(axis=-1)
        self.housing[:, lead] = account.housing.sum(axis=-1)
        self.deaths_by_age[:, lead] = account.deaths + _TRACE * mortality
        self.at_risk[:, lead] = at_risk + _TRACE
        self.mothers[:, lead] = account.mothers + _TRACE * fertility
        self.women[:, lead] = account.women + _TRACE
        for scope, arrivals in account.arrivals.items():
            if scope.startswith(TRANSITION):
                self.transitions[:, lead] += (arrivals - account.departures[scope]).sum(axis=-1)
                continue
            if scope not in self.arrivals:
                self.arrivals[scope], self.departures[scope] = np.zeros((2, *self.at_risk.shape))
            self.arrivals[scope][:, lead], self.departures[scope][:, lead] = (
                arrivals,
                account.departures[scope],
            )


def combined(results: Sequence[Result], combine: Callable[[list[Floats]], Floats]) -> Result:
    """A result with `combine` applied to each field of the `results`, as to join or add them."""
    scopes, parts = sorted({scope for result in results for scope in result.arrivals}), dict[str, Any]()
    for name in (field.name for field in fields(Result)):
        values = [getattr(result, name) for result in results]
        if name in ("arrivals", "departures"):
            pairs = list(zip(values, results, strict=True))
            parts[name] = {
                scope: combine(
                    [own[scope] if scope in own else np.zeros_like(result.at_risk) for own, result in pairs]
                )
                for scope in scopes
            }
        else:
            parts[name] = combine(values)
    return Result(**parts)
