"""The cohort-component method: a `Problem`, and the yearly loop that solves it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from popduck.demography import Account, Rates, Rule, step
from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, Floats
from popduck.engine.additions import Addition
from popduck.engine.apart import Apart
from popduck.engine.constraints import Constraint
from popduck.engine.fertility import Fertility
from popduck.engine.ledger import Ledger
from popduck.engine.migration import Flows, Migration
from popduck.engine.mortality import Mortality
from popduck.engine.result import Result
from popduck.engine.special import Special
from popduck.engine.targets import Year


@dataclass(frozen=True)
class Problem:
    """The inputs of one projection run, from the `base` population to the year `horizon`.

    `base` is [territory, subgroup, sex, age]. A problem holds only numbers, so it can be
    pickled and solved anywhere.
    """

    base: Floats
    base_year: int
    horizon: int
    mortality: Mortality
    fertility: Fertility
    migration: Migration = Migration()
    rule: Rule = Rule()
    constraints: tuple[Constraint, ...] = ()
    special: Special | None = None
    additions: tuple[Addition, ...] = ()

    @property
    def years(self) -> Floats:
        """The years in which a step is taken."""
        return np.arange(self.base_year, self.horizon, dtype=np.float64)

    def vital_rates(self, year: Year, at_risk: Floats, women: Floats) -> tuple[Floats, Floats]:
        """One year's probabilities of dying and birth rates."""
        mortality = self.mortality.probabilities(year, at_risk)
        return mortality, self.fertility.birth_rates(
            year, women, mortality, self.rule.birth_basis == "cohort"
        )


def solve(problem: Problem) -> Result:
    """The record of every year."""
    result = Result.starting_from(problem.base, len(problem.years), problem.migration.is_net)
    for account, ledger in each_year(problem):
        result.record(account, ledger)
    return result


def each_year(problem: Problem) -> Iterator[tuple[Account, Ledger]]:
    """Take the step, apply each constraint in order, and put back those set apart."""
    apart, year = Apart(problem.base, problem.special, problem.additions), Year(problem.years)
    births = problem.fertility
    for lead in range(problem.horizon - problem.base_year):
        year.lead = lead
        account, at_risk, mortality, fertility = _step(problem, year, apart.others)
        rates = Rates(mortality, fertility, {}, year.of(births.male_share), births.babies)
        ledger = Ledger(
            lead, problem.migration.external(account.arrivals), apart.others, rates, problem.rule, at_risk
        )
        for constraint in apart.leaving_room(problem.constraints, ledger):
            constraint.apply(account, ledger)
        ledger.close(account)
        apart.put_back(account, ledger)
        yield account, ledger


def _step(problem: Problem, year: Year, population: Floats) -> tuple[Account, Floats, Floats, Floats]:
    """The year's account, those at risk of dying in it, and the mortality and fertility that were used."""
    flows, births = problem.migration.flows(year, population), problem.fertility

    def take(flows: Flows) -> Account:
        return step(
            population,
            Rates(mortality, fertility, flows, year.of(births.male_share), births.babies),
            problem.rule,
        )

    # Cells that meet a target together are weighted by their exposure, which a first pass reveals.
    has_target = bool(problem.mortality.life_expectancy or births.mean_age or births.total)
    at_risk = cohorts(population) if has_target else population
    women = at_risk[:, :, FEMALE]
    for _ in range(2 if has_target and population[..., 0, 0].size > 1 else 1):
        mortality, fertility = problem.vital_rates(year, at_risk, women)
        account = problem.migration.take_step(year, population, flows, take)
        at_risk, women = account.at_risk(problem.rule), account.women
    return account, at_risk, mortality, fertility
