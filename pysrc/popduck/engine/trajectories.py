"""Runs that the error model steers: random trajectories, and the two along the ends of the 80% range."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from popduck.demography.ages import close_at
from popduck.demography.arrays import Floats, Ints, membership, ratio
from popduck.demography.control import ControlTotals, Margins
from popduck.demography.draws import ErrorModel
from popduck.demography.migration import local_mobility, mobility
from popduck.demography.smallarea import History
from popduck.demography.uncertainty import Places
from popduck.engine.additions import Addition
from popduck.engine.constraints import Control, GivenTotals
from popduck.engine.executors import on_threads
from popduck.engine.loop import Problem, each_year, solve
from popduck.engine.migration import Migration, Stream
from popduck.engine.mortality import Mortality
from popduck.engine.retracing import retraced
from popduck.engine.settling import accounts
from popduck.engine.special import Special

_ROWS = 600
"""About how many territories times subgroups times trajectories are stepped at once. More is no quicker."""


@dataclass(frozen=True)
class Ensemble:
    """A `settled` problem, and the `errors` to draw around it.

    Under a control, the areas follow the territories `rows` of the ensemble `parent`, trajectory by
    trajectory. Under an exact one they keep the `fixed` stocks [year, area, sex, age].
    """

    problem: Problem
    errors: ErrorModel
    parent: "Ensemble | None" = None
    rows: Ints | None = None
    fixed: Floats | None = None

    @cached_property
    def _on_top(self) -> Floats:
        """[year, 1, territory]: the scenario's special population and additions, which draws do not steer."""
        trend = np.stack([account.end.sum(axis=(1, 2, 3)) for _, account in accounts(self.problem)])
        return np.asarray(self.errors.cohorts.sum(axis=-1) - trend)[:, None]

    def batches(self, count: int) -> list[range]:
        """The numbers of `count` trajectories, in runs that keep each pair together."""
        size = 2 * max(_ROWS // self.problem.base[..., 0, 0].size // 2, 1)
        return [range(first, min(first + size, count)) for first in range(0, count, size)]

    def repeated(self, numbers: range) -> Problem:
        """The problem whose territories are those of each of these trajectories in turn."""
        problem, count, drawn = self.problem, len(numbers), self.errors.drawn(numbers)
        moves, births, area = problem.migration, problem.fertility, self.errors.area
        areas = np.add.outer(np.arange(count) * (area[-1] + 1), area).ravel()

        def flat(values: Floats) -> Floats:
            return values.reshape(len(values), -1, *values.shape[3:])

        def tiled(values: Floats) -> Floats:
            return np.concatenate([values] * count, axis=1)

        def built(addition: Addition) -> Addition:
            factor = np.ones((len(addition.people), count, len(area)))
            for each in addition.chances:
                is_built = self.errors.happens(each.name, each.probability, numbers)
                factor += each.share[:, None] * (is_built / each.probability - 1)[:, None]
            people = flat(addition.people[:, None] * np.maximum(factor, 0.0)[..., None, None, None])
            return replace(addition, people=people, area=None if addition.area is None else areas, chances=())

        totals, control = drawn.totals, list[Control]()
        if steps := self._control(numbers):
            ends = np.stack([each.end.totals.reshape(count, area[-1] + 1, -1).sum(axis=-1) for each in steps])
            totals = totals * ratio(ends[: len(totals)], self.errors.by_area(totals))[..., area]
            control.append(Control(areas, steps, gross=False))
        if problem.special or problem.additions:
            totals = np.maximum(totals - self._on_top, 0.0)
        steering = GivenTotals(flat(totals), local_mobility(problem.base.shape[-1]), flat(drawn.cohort_gains))
        rates = births.rates[:, None] * drawn.fertility[..., None, None]
        return replace(
            problem,
            base=tiled(problem.base[None])[0],
            mortality=Mortality(
                flat(problem.mortality.hazards[:, None] * drawn.mortality[..., None, None, None])
            ),
            fertility=replace(births, rates=flat(rates), male_share=tiled(births.male_share)),
            migration=Migration(
                {
                    name: Stream(tiled(own.arrivals), leaving=tiled(own.leaving))
                    for name, own in moves.streams.items()
                },
                routes=moves.routes and replace(moves.routes, copies=count),
                transitions={into: tiled(leaving) for into, leaving in moves.transitions.items()},
            ),
            constraints=(steering, *control),
            special=problem.special and Special(tiled(problem.special.people)),
            additions=tuple(map(built, problem.additions)),
        )

    def _control(self, numbers: range) -> tuple[ControlTotals, ...]:
        if self.fixed is not None:
            fixed = np.concatenate([self.fixed] * len(numbers), axis=1)
            return tuple(ControlTotals(Margins.exact(end)) for end in fixed)
        if self.parent is None or self.rows is None:
            return ()
        above, open_age = self.parent.problem, self.problem.base.shape[-1] - 1
        rows = np.add.outer(np.arange(len(numbers)) * len(above.base), self.rows).ravel()
        totals = tuple(
            ControlTotals(
                Margins.exact(close_at(account.end[rows].sum(axis=1), open_age)),
                Margins.exact(account.births[rows].sum(axis=1)[..., None]),
                deaths=Margins.exact(close_at(account.deaths[rows].sum(axis=1), open_age)),
            )
            for account, _ in each_year(self.parent.repeated(numbers))
        )
        return totals[self.problem.base_year - above.base_year :]


def simulate(ensemble: Ensemble, groups: Ints, numbers: range) -> Floats:
    """Run the trajectories with these `numbers`, and return [figure, trajectory, territory, year].

    The figures are the people in each of the age `groups` [group, first and last age] on 1 January, and then
    the year's births and deaths, which are NaN at the horizon.
    """
    problem = ensemble.repeated(numbers)
    found = np.full((len(groups) + 2, len(problem.base), len(problem.years) + 1), np.nan)
    first, last = np.minimum(groups, problem.base.shape[-1] - 1).T

    def count(year: int, population: Floats) -> None:
        up_to = np.pad(np.cumsum(population.sum(axis=(1, 2)), axis=1), ((0, 0), (1, 0)))
        found[:-2, :, year] = (up_to[:, last + 1] - up_to[:, first]).T

    count(0, problem.base)
    for lead, (account, _) in enumerate(each_year(problem)):
        count(lead + 1, account.end)
        found[-2:, :, lead] = account.births.sum(axis=(1, 2)), account.deaths.sum(axis=(1, 2, 3))
    return found.reshape(len(found), len(numbers), -1, found.shape[-1])


def migration_swing(
    history: History,
    root: Ints,
    central: Iterable[Problem] | None,
    rates: Callable[[str], tuple[Floats, Floats]],
    years: int,
) -> Floats:
    """[territory, year]: the net migrants per person that `high` adds, and `low` takes away.

    They take each `root` from `central` to the ends of its 80% range. There are none in the years in which
    those scenarios' `rates`, as `migration_to_reach` takes them, go far enough alone.
    """
    places = Places.of(history.pace(), history.base, history.area, history.has_ages, membership(root))
    widths = places.area_widths(years)[..., 0]
    if central is None:
        return np.diff(widths, prepend=0)[root]
    problem = pooled(central, root)
    low, high = (
        migration_to_reach(problem, sign * widths.T, *rates(name))
        for sign, name in ((-1, "low"), (1, "high"))
    )
    return np.maximum((high - low) / 2, 0.0).T[root]


def pooled(problems: Iterable[Problem], region: Ints) -> Problem:
    """A `retraced` problem with a territory for each `region` [territory] of the `problems`."""
    members, sums = np.arange(region.max() + 1)[:, None] == region, [np.zeros(1)] * 6
    for run in on_threads(solve, problems):
        own, members = np.split(members, [len(run.stocks)], axis=1)
        fields = run.stocks, run.births, run.deaths_by_age, run.at_risk, run.mothers, run.women
        sums = [
            summed + np.tensordot(own, field.sum(axis=2, keepdims=True), 1).swapaxes(0, 1)
            for summed, field in zip(sums, fields, strict=True)
        ]
    stocks, births, deaths, at_risk, mothers, women = sums
    return retraced(stocks, births, deaths.sum(axis=-1), deaths / at_risk, mothers / women)


def migration_to_reach(
    problem: Problem, errors: Floats, more_children: Floats, death_factor: Floats
) -> Floats:
    """The net migrants per person that move the totals of a `retraced` problem by the logarithmic `errors`.

    Both are [year, territory]. Fertility and mortality go part of the way, since they change by
    `more_children` per woman and by the `death_factor` [year]. So do the migrants' own children.
    """
    totals = solve(problem).stocks[:, 1:].sum(axis=(2, 3, 4)).T * np.exp(errors)
    run = solve(
        replace(
            problem,
            fertility=replace(problem.fertility, change=more_children),
            mortality=replace(problem.mortality, factor=death_factor),
            migration=Migration({"added": Stream(), **problem.migration.streams}),
            constraints=(GivenTotals(totals, mobility(problem.base.shape[-1])),),
        )
    )
    added = run.arrivals["added"] - run.departures["added"]
    return ratio(added.sum(axis=(2, 3, 4)), run.stocks[:, :-1].sum(axis=(2, 3, 4))).T
