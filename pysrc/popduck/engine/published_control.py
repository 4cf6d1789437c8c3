"""Fills in what a published control leaves out: its births, and its ages in the years that it skips."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from popduck.demography.arrays import Floats, ratio
from popduck.demography.control import Areas, ControlTotals, Margins
from popduck.demography.migration import local_mobility
from popduck.engine.constraints import Control
from popduck.engine.loop import Problem
from popduck.engine.settling import accounts

_OLDEST_CHILD, _COMPARED = 19, 10
"""The youngest age group must end by this age. The ten ages above it show the control's migration."""
_STEADINESS = 0.025
"""The weight against changes in births from year to year, per square of the group's further ages."""
_PASSES = 8


def completed(problem: Problem) -> Problem:
    """The problem, with all that its control implies. Its rates tell what the control does not."""
    for complete in (_with_births, _with_skipped_years):
        if control := next((each for each in problem.constraints if isinstance(each, Control)), None):
            whole = replace(control, totals=complete(problem, control))
            constraints = tuple(whole if each is control else each for each in problem.constraints)
            problem = replace(problem, constraints=constraints)
    return problem


def _with_skipped_years(problem: Problem, control: Control) -> tuple[ControlTotals, ...]:
    """Each cohort closes its gap to the control evenly, and not all at once in the year that has ages."""
    areas, steps = Areas(control.area), control.totals
    has_ages = np.stack([np.ptp(step.end.cell, axis=2).any(axis=1) for step in steps])
    if (has_ages >= np.logical_or.accumulate(has_ages[::-1])[::-1]).all():
        return steps
    years = np.array([[areas.sum(each.end) for each in pair] for pair in accounts(problem)])
    ends, ages = np.full_like(years[:, 1], np.nan), np.arange(years.shape[-1])
    for area, given in enumerate(has_ages.T):
        for first, last in pairwise([-1, *np.flatnonzero(given)]):
            gap = ratio(years[last, 1, area], years[last, 0, area], 1.0)
            for lead in range(first + 1, last):
                people = years[lead, 1, area]
                moved = people * gap.take(ages + last - lead, 1, mode="clip") ** (
                    (lead - first) / (last - first)
                )
                ends[lead, area] = moved * ratio(people.sum(), moved.sum())
    if special := problem.special:
        ends += [
            areas.sum(special.people[min(lead + 1, len(special.people) - 1)]) for lead in range(len(ends))
        ]
    return tuple(map(_with_ends, steps, ends))


def _with_ends(step: ControlTotals, ends: Floats) -> ControlTotals:
    """`ends` [area, sex, age] give the ages of the areas for which they are not NaN, within any totals."""
    cell, totals = step.end.cell, step.end.totals
    own = np.where(np.isnan(ends), cell, len(totals) + np.arange(ends.size).reshape(ends.shape))
    return replace(step, end=Margins(own, np.append(totals, step.end.spread(np.nan_to_num(ends)))))


def _with_births(problem: Problem, control: Control) -> tuple[ControlTotals, ...]:
    """The control's totals, with births in the years and areas for which it has none.

    A control adds people to the youngest age group, and to the ages above it. What it adds to the youngest
    beyond the migration of the others was born there. So births are the steadiest course that brings those
    children.
    """
    areas, steps = Areas(control.area), control.totals
    groups = np.stack([_youngest(step) for step in steps])
    if not groups.any() or all(step.births and not np.isnan(step.births.totals).any() for step in steps):
        return steps
    years = [
        [
            areas.sum(each).sum(axis=1)
            for each in (after.births, after.end, after.net_arrivals - before.net_arrivals)
        ]
        for before, after in accounts(problem)
    ]
    born, people, added = (np.stack(each, axis=1) for each in zip(*years, strict=True))
    births = np.column_stack([_implied(*area) for area in zip(born, people, added, groups.T, strict=True)])
    return tuple(map(_with_born, steps, births))


def _youngest(step: ControlTotals) -> Floats:
    """[area]: the number of ages in the youngest group, or 0 if the year has no such group of children."""
    cell = step.end.cell[:, 0]
    count = (cell == cell[:, :1]).sum(axis=1)
    return np.asarray(count * ((count <= _OLDEST_CHILD + 1) & ~np.isnan(step.end.totals[cell[:, 0]])))


def _implied(born: Floats, people: Floats, added: Floats, group: Floats) -> Floats:
    """One area's births [year], or NaN after the last year in which the control has a `group` of children.

    Without them, so many were `born`, and the control `added` some of its `people` [year, age].
    """
    if not group.any() or not born.all():
        return np.full(len(born), np.nan)
    age = np.subtract.outer(np.arange(len(born)), np.arange(len(born)))
    counted = (born * ((age >= 0) & (age < group[:, None])))[group > 0]
    steadiness = (
        (_STEADINESS * (group.max() - 1) ** 2 + 1e-6) * born.mean() * np.diff(np.eye(len(born)), axis=0)
    )
    fit, more = np.linalg.pinv(np.vstack([counted, steadiness]))[:, : len(counted)], 0 * born
    for _ in range(_PASSES):  # the extra children grow into the ages that show the migration
        more = born * np.clip(fit @ _extra_children(more, people, added, group), -0.5, 1.0)
    return np.where(np.arange(len(born)) <= np.flatnonzero(group)[-1], born + more, np.nan)


def _extra_children(more: Floats, people: Floats, added: Floats, group: Floats) -> Floats:
    """For each year that has a `group`: those added to it who are no migrants, if `more` are really born."""
    ages, found = np.arange(people.shape[-1]), []
    moving, extra, real = people * local_mobility(len(ages)), np.zeros(len(ages)), np.zeros(len(ages))
    for lead, size in enumerate(group):
        extra, real = np.append(0.0, extra[:-1]), np.append(more[lead], real[:-1])
        if size:
            is_young, above = ages < size, slice(int(size), int(size) + _COMPARED)
            rate = ratio((added[lead] + extra - real)[above].sum(), moving[lead, above].sum())
            extra, real = (extra + added[lead] - rate * moving[lead]) * is_young, real * is_young
            found.append(extra.sum())
    return np.array(found)


def _with_born(step: ControlTotals, births: Floats) -> ControlTotals:
    """The first of the margins' totals are those of the areas that have no rows."""
    given = step.births or Margins(np.arange(len(births)).repeat(2).reshape(-1, 2, 1), births * np.nan)
    is_free = np.isnan(given.totals[given.cell]).all(axis=(1, 2))
    totals = np.append(np.where(is_free, births, np.nan), given.totals[len(births) :])
    return replace(step, births=replace(given, totals=totals))
