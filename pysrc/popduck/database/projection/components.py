"""The cohort-component method: the yearly recursion over a block of control areas."""

from collections.abc import Iterator

import numpy as np

from popduck.database.projection.assumed import spans_areas
from popduck.database.projection.fertility import Fertility
from popduck.database.projection.job import Job
from popduck.database.projection.migration import Flows, Migration, is_open, net_only
from popduck.database.projection.mortality import Mortality
from popduck.database.projection.observed_flows import NET
from popduck.database.projection.outcome import Outcome
from popduck.demography import Account, Rates, step
from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, Floats, shares
from popduck.demography.control import Areas, control
from popduck.engine.executors import in_order
from popduck.errors import suggest


def project(job: Job) -> Iterator[Outcome]:
    """The job's territories, in blocks unless migration or a target ties their areas together."""
    gross = not net_only(job).any()
    if job.spec.internal_migration != "none" or spans_areas(job):
        yield recursion(job, gross)
        return
    yield from in_order(lambda block: recursion(block, gross), (block for _, block in job.blocks()))


def recursion(job: Job, gross: bool = False, path: Floats | None = None) -> Outcome:
    """Every year's step, controlled if the job is.

    With a `path` [territory, future year, sex, age], the stocks are those, and migration is what remains
    once the births and deaths have been worked out.
    """
    mortality, fertility, migration = Mortality(job), Fertility(job), Migration(job)
    targets = job.parent.targets(job) if job.parent and job.spec.control else None
    areas, rule, babies, male_share = Areas(job.cells.area), job.rule, _babies(job), job.setting.male_share
    population = job.cells.base
    outcome = Outcome.start(job, population, migration.net_only | (path is not None))

    for lead in range(len(job.years)):
        flows = migration.at(lead, population)
        # Cells that meet a target together are weighted by their exposure, which a first pass reveals.
        passes = 1 + bool(mortality.targets or fertility.has_targets) * (population[..., 0, 0].size > 1)
        at_risk = cohorts(population) if mortality.targets or fertility.has_targets else population
        women = at_risk[:, :, FEMALE]
        for _ in range(passes):
            risks = mortality.at(lead, at_risk)
            births = fertility.at(lead, women, risks)

            def take(flows: Flows) -> Account:
                return step(population, Rates(risks, births, flows, male_share, babies), rule)  # noqa: B023

            account = migration.settle(lead, population, flows, take)
            at_risk, women = account.at_risk(rule), account.women
        if targets:
            control(account, targets(lead), areas, [scope for scope in flows if is_open(job, scope)], gross)
        if path is not None:
            _follow(account, path[:, lead, None])
        outcome.enter(lead, account, at_risk, risks, births)
        population = account.end
    return outcome


def _follow(account: Account, end: Floats) -> None:
    account.end = end * shares(account.end, axis=1)
    net = account.end - account.start + account.deaths
    account.arrivals, account.departures = {NET: np.maximum(net, 0.0)}, {NET: np.maximum(-net, 0.0)}
    account.adjustment = account.unmet = np.zeros_like(net[..., :1])


def _babies(job: Job) -> Floats | None:
    """[mother's subgroup, baby's subgroup]"""
    names = job.cells.subgroups
    if not job.spec.babies:
        return None
    matrix = np.eye(len(names))
    for mother, split in job.spec.babies.items():
        for name in (mother, *split):
            if name not in names:
                nearest = suggest(name, filter(None, names)).rstrip(".")
                raise ValueError(f"babies names {name!r}, which is not a subgroup of the base. {nearest}")
        matrix[names.index(mother)] = [split.get(str(name), 0.0) for name in names]
    return matrix
