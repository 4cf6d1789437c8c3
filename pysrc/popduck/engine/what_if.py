"""Changes to some territories' birth and death rates, on top of all that their scenario does."""

from dataclasses import dataclass, replace

import numpy as np

from popduck.demography import Account
from popduck.demography.arrays import Bools, Floats
from popduck.engine.constraints import Constraint, Control, Held
from popduck.engine.given_events import GivenEvents
from popduck.engine.ledger import Figure, Ledger
from popduck.engine.loop import Problem
from popduck.engine.people_target import HOUSED, PeopleTarget
from popduck.engine.settling import Replayed, accounts


@dataclass(frozen=True)
class WhatIf:
    """Each is [year, territory]. `total_fertility` replaces the scenario's unless it is NaN."""

    total_fertility: Floats
    fertility_factor: Floats
    mortality_factor: Floats

    def applied_to(self, problem: Problem, is_alone: bool = False) -> Problem:
        """The changed problem. Its constraints do what they did before, and so do not undo the change.

        Under a control the other territories then make up the difference, unless the change `is_alone`.
        """
        births, deaths = problem.fertility, problem.mortality
        fertility = births.factor[:, None] * self.fertility_factor
        mortality = deaths.factor[:, None] * self.mortality_factor
        is_fixed = ~np.isnan(self.total_fertility)
        changed = (is_fixed | (self.fertility_factor != 1) | (self.mortality_factor != 1)).any(axis=0)
        replayed = (Replayed(tuple(accounts(problem)), is_fixed),) if problem.constraints else ()
        held: list[Constraint] = [each for each in problem.constraints if isinstance(each, Held)]
        for each in problem.constraints:  # the others' totals are still held
            if isinstance(each, GivenEvents | PeopleTarget) and each.measure != HOUSED:
                held.append(replace(each, sums=replace(each.sums, moves=each.sums.moves & ~changed)))
        controls = [each for each in problem.constraints if isinstance(each, Control) and not is_alone][-1:]
        return replace(
            problem,
            fertility=replace(births, factor=fertility[..., None, None], fixed_total=self.total_fertility),
            mortality=replace(deaths, factor=mortality[..., None, None, None]),
            constraints=(*replayed, *held, _Changed(changed), *controls),
        )


@dataclass(frozen=True)
class _Changed:
    """Holds all that happens in these `territories`."""

    territories: Bools

    def apply(self, account: Account, ledger: Ledger) -> None:
        for measure, (events, read) in ledger.readings().items():
            ledger.hold(events, self.territories)
            if measure.startswith(("total_fertility", "life_expectancy")):
                ledger.ask(Figure(measure), np.where(self.territories, read(account), np.nan), read)
