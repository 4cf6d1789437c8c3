"""Runs the small-area methods, which project stocks, and gives their results accounts that close.

Births and deaths come from the engine's rates, and migration is what remains.
"""

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from popduck.database.accuracy.evidence import small_area_history
from popduck.database.accuracy.plans import stored_choice
from popduck.database.projection import components
from popduck.database.projection.fertility import Fertility
from popduck.database.projection.job import Job
from popduck.database.projection.mortality import Mortality
from popduck.database.projection.observed_flows import NET
from popduck.database.projection.outcome import Outcome
from popduck.database.projection.shares import of_totals
from popduck.demography.arrays import FEMALE, Floats, ratio, shares
from popduck.demography.control import Areas
from popduck.demography.smallarea import METHODS, Control, History
from popduck.demography.smallarea.accounts import implied_account
from popduck.demography.smallarea.areas import all_area_ages, area_totals
from popduck.demography.smallarea.auto import combine
from popduck.engine.executors import in_order
from popduck.errors import some
from popduck.study.scenarios import Component


class _Unvaried(Job):
    def hypothesis(self, component: Component) -> dict[str, Any]:
        return {}


def project(job: Job) -> Iterator[Outcome]:
    """The job's territories, in blocks."""
    history = job.setting.once(
        "history", lambda: small_area_history(job.cells, job.tables["stocks"], job.tables, job.spec)
    )
    has_rates = history.has_ages and _has_rates(job)
    if has_rates and len(history.age_years) == 1:
        history = _with_rates(_unvaried(job), history)
    control = _control(job, history) if job.spec.control else _own_course(job, history, has_rates)
    method = METHODS[job.spec.method]
    if job.spec.method == "auto":
        method = partial(combine, choice=stored_choice(job.tables["small_area_plans"]))
    projection = method(history, control)

    if projection.ages is None:
        yield of_totals(job, np.column_stack([history.base, projection.totals]))
        return
    ages = projection.ages

    def outcome(part: tuple[slice, Job]) -> Outcome:
        rows, block = part
        path = np.concatenate([ages(int(area)) for area in np.unique(job.cells.area[rows])])
        return components.recursion(block, path=path) if has_rates else _without_rates(block, path)

    yield from in_order(outcome, job.blocks())


def _control(job: Job, history: History) -> Control:
    """The areas as the control has them, with whatever detail it lacks extrapolated."""
    assert job.parent is not None, "a control is a parent"
    whole = pl.concat([job.setting.aggregates["ancestor_id"], job.cells.members["territory_id"]])
    if len(partial_areas := job.cells.area_ids.filter(~job.cells.area_ids.is_in(whole.implode()))):
        raise ValueError(
            f"the territories do not cover {some(partial_areas)}, so they cannot add up to the control."
            ' Remove control, add the rest as one more territory, or use method = "shares"'
        )
    totals = job.parent.totals(job)[:, 1:]
    if not history.has_ages:
        return Control(job.spec.horizon, totals)
    targets = job.parent.targets(job)
    ages = all_area_ages(history, totals, lambda lead, like: targets(lead).end.spread(like))
    return Control(job.spec.horizon, ages.sum(axis=(2, 3)), ages)


def _own_course(job: Job, history: History, has_rates: bool) -> Control:
    """The areas with no control: their own trend, moved as far as the scenario moves a cohort projection.

    Without rates, only the scenario's change in net migration can act.
    """
    free = Control(job.spec.horizon)
    if (job.tables["scenarios"]["settings"] == "{}").all():
        return free
    totals = area_totals(history, free)
    if not has_rates:
        change = job.path(job.hypothesis("migration").get("net_change"), 0.0) / 1000
        return Control(job.spec.horizon, totals * np.cumprod(1 + change))
    varied, unvaried = (
        np.concatenate(
            [Areas(block.cells.area).sum(_future(components.recursion(block))) for _, block in each.blocks()]
        )
        for each in (job, _unvaried(job))
    )
    ages = all_area_ages(history, totals, lambda _, like: like) * ratio(varied, unvaried, 1.0)
    return Control(job.spec.horizon, ages.sum(axis=(2, 3)), ages)


def _future(outcome: Outcome) -> Floats:
    """[territory, subgroup, future year, sex, age]"""
    return outcome.stocks[:, 1:].swapaxes(1, 2)


def _unvaried(job: Job) -> Job:
    """The job with none of its scenario's hypotheses."""
    return _Unvaried(**{field.name: getattr(job, field.name) for field in fields(job)})


def _has_rates(job: Job) -> bool:
    """Whether every territory has rates of birth and death, observed or assumed, its own or inherited."""
    observed = job.tables["rate_sources"].select("territory_id", item="component")
    held = pl.concat([observed, job.tables["assumed_sources"].select(observed.columns)])
    members = job.cells.members["territory_id"]
    return all(
        members.is_in(held.filter(item=item)["territory_id"].implode()).all()
        for item in ("mortality", "fertility")
    )


def _with_rates(job: Job, history: History) -> History:
    """One year of ages shows no cohort's change, so the areas' first-year rates stand in."""
    people, areas = job.cells.base + 1e-9, Areas(job.cells.area)
    risks = Mortality(job).at(0, people)
    women = people[:, :, FEMALE]
    births = Fertility(job).at(0, women, risks) * women
    survival = 1 - areas.sum(risks * people) / areas.sum(people)
    return replace(history, survival=survival, fertility=areas.sum(births) / areas.sum(women))


def _without_rates(job: Job, path: Floats) -> Outcome:
    """Accounts for `path` [territory, future year, sex, age] from the stocks alone."""
    population, areas = job.cells.base, Areas(job.cells.area)
    outcome = Outcome.start(job, population, np.ones(len(population), dtype=bool))
    mix = shares(population + 1e-9 * population.sum(axis=(2, 3), keepdims=True), axis=1)
    for lead in range(path.shape[1]):
        account = implied_account(population, path[:, lead, None] * mix, areas, NET)
        rates = ratio(account.deaths, account.start), ratio(account.mothers, account.women)
        outcome.enter(lead, account, account.start, *rates)
        population = account.end
    return outcome
