"""Probabilistic trajectories: a problem repeated along its territory axis, with other draws each time."""

from dataclasses import dataclass, replace

import numpy as np

from popduck.demography.ages import close_at
from popduck.demography.arrays import Floats, Ints
from popduck.demography.control import ControlTotals, Margins
from popduck.demography.draws import Doubts
from popduck.engine.constraints import Constraint, Control, Shocks
from popduck.engine.loop import Problem, each_year
from popduck.engine.migration import NET, Migration, Stream

_ROWS = 900
"""About how many territories times trajectories are stepped at once. More would only take memory."""


@dataclass(frozen=True)
class Ensemble:
    """A `retraced` problem, and the `doubts` about it.

    Under a control, the areas follow the territories `rows` of the ensemble `parent`, trajectory by
    trajectory. With no parent they keep the `fixed` stocks [year, area, sex, age].
    """

    problem: Problem
    doubts: Doubts
    parent: "Ensemble | None" = None
    rows: Ints | None = None
    fixed: Floats | None = None

    def batches(self, count: int) -> list[range]:
        """The numbers of `count` trajectories, in runs that keep each pair together."""
        size = 2 * max(_ROWS // len(self.problem.base) // 2, 1)
        return [range(first, min(first + size, count)) for first in range(0, count, size)]

    def repeated(self, numbers: range) -> Problem:
        """The problem whose territories are those of each of these trajectories in turn."""
        problem, count = self.problem, len(numbers)
        drawn, moves = self.doubts.drawn(numbers), problem.migration.streams[NET]

        def flat(values: Floats) -> Floats:
            return values.reshape(len(values), -1, *values.shape[3:])

        def tiled(values: Floats) -> Floats:
            return np.concatenate([values] * count, axis=1)

        constraints: tuple[Constraint, ...] = (Shocks(flat(drawn.migrants), flat(drawn.luck)),)
        if self.doubts.is_controlled:
            area = np.add.outer(np.arange(count) * len(self.doubts.area_ids), self.doubts.area).ravel()
            constraints += (Control(area, self._control(numbers), gross=False),)
        hazards = problem.mortality.hazards[:, None] * drawn.mortality[..., None, None, None]
        rates = problem.fertility.rates[:, None] * drawn.fertility[..., None, None]
        return replace(
            problem,
            base=tiled(problem.base[None])[0],
            mortality=replace(problem.mortality, hazards=flat(hazards)),
            fertility=replace(
                problem.fertility, rates=flat(rates), male_share=tiled(problem.fertility.male_share)
            ),
            migration=Migration({NET: Stream(tiled(moves.arrivals), leaving=tiled(moves.leaving))}),
            constraints=constraints,
        )

    def _control(self, numbers: range) -> tuple[ControlTotals, ...]:
        if self.parent is None or self.rows is None:
            fixed = np.concatenate([np.asarray(self.fixed)] * len(numbers), axis=1)
            return tuple(ControlTotals(Margins.exact(end)) for end in fixed)
        above, open_age = self.parent.problem, self.problem.base.shape[-1] - 1
        rows = np.add.outer(np.arange(len(numbers)) * len(above.base), self.rows).ravel()
        totals = tuple(
            ControlTotals(
                Margins.exact(close_at(account.end[rows, 0], open_age)),
                Margins.exact(account.births[rows, 0, :, None]),
                deaths=Margins.exact(close_at(account.deaths[rows, 0], open_age)),
            )
            for account, *_ in each_year(self.parent.repeated(numbers))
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
    for lead, (account, *_) in enumerate(each_year(problem)):
        count(lead + 1, account.end)
        found[-2:, :, lead] = account.births.sum(axis=(1, 2)), account.deaths.sum(axis=(1, 2, 3))
    return found.reshape(len(found), len(numbers), -1, found.shape[-1])
