"""Joins the methods that project totals or stocks to the engine, which gives them scenarios and accounts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from popduck.demography import smallarea
from popduck.demography.arrays import FEMALE, Bools, Floats, Ints, ratio
from popduck.demography.control import Areas, ControlTotals
from popduck.demography.migration import local_mobility
from popduck.demography.smallarea.areas import all_area_ages, area_totals
from popduck.engine import GivenStocks, Problem, solve
from popduck.engine.constraints import Constraint, GivenTotals, Unadjusted
from popduck.engine.executors import on_threads
from popduck.engine.methods import METHODS
from popduck.engine.retracing import without_rates
from popduck.engine.targets import Year
from popduck.study.projections import Projection


def shares_of(parents: Floats, share: Floats, trend: Floats, area: Ints, is_whole: Bools) -> Floats:
    """Totals [territory, year] as w(t) R^h times `parents` [area, year] (Idescat 2015, section 4.2).

    Shares are rescaled to 1 in an area that `is_whole`, and elsewhere only if they would pass 1.
    """
    weights = share[:, None] * trend[:, None] ** np.arange(parents.shape[1])
    summed = Areas(area).sum(weights[:, None])
    return np.asarray(
        weights * ratio(parents, np.where(is_whole[:, None], summed, np.maximum(summed, 1.0)))[area]
    )


@dataclass(frozen=True)
class Given:
    """A control's `totals` [area, future year] and `steps`, and any `special` people [year, area, ...]."""

    totals: Floats
    steps: Sequence[ControlTotals]
    special: Floats | None

    def future(self, history: smallarea.History) -> smallarea.AreaFutures:
        """The areas without their special population. Detail that the control lacks is extrapolated."""
        totals, ends = self.totals, [step.end for step in self.steps]
        horizon = history.base_year + totals.shape[1]
        if not history.has_ages:
            return smallarea.AreaFutures(horizon, totals)
        if (special := self.special) is not None:
            totals = np.maximum(totals - special.sum(axis=(2, 3)).T, 0.0)
            ends = [end.less(held) for end, held in zip(ends, special, strict=True)]
        ages = all_area_ages(history, totals, lambda lead, like: ends[lead].spread(like))
        return smallarea.AreaFutures(horizon, ages.sum(axis=(2, 3)), ages)


@dataclass(frozen=True)
class SharingOut:
    """One scenario of a projection whose `method` projects totals or stocks.

    `problems` project it by components, or are None if the study has no rates. If it departs from the
    `central` ones, it has a `net_change` [year, territory] in migrants per person.
    """

    spec: Projection
    method: smallarea.Method
    problems: Iterable[Problem] | None
    central: Iterable[Problem]
    net_change: Floats | None
    usual_growth: float

    def projected(self, history: smallarea.History, given: Given | None) -> smallarea.SmallAreaResult:
        """The method's projection, within the areas that a control has `given`, if any."""
        if self.problems and len(history.age_years) == 1:
            history = _with_first_rates(history, self.central)
        if given and np.isnan(given.totals).any():  # where the control ends, an area grows as it would alone
            free = area_totals(
                history, replace(self, problems=self.problems and self.central)._free_areas(history)
            )
            free, known = (
                np.column_stack([history.by_area(history.base), each]) for each in (free, given.totals)
            )
            last = np.arange(len(known))[:, None], np.isfinite(known).sum(axis=1, keepdims=True) - 1
            given = replace(
                given, totals=np.where(np.isnan(known), free * ratio(known[last], free[last]), known)[:, 1:]
            )
        areas = given.future(history) if given else self._free_areas(history)
        if self.problems and METHODS[self.spec.method].steers and areas.by_components is None:
            areas = replace(areas, by_components=self._by_components(history, self.problems).by_components)
        return self.method(history, replace(areas, persistence=self.spec.local_persistence))

    def _free_areas(self, history: smallarea.History) -> smallarea.AreaFutures:
        """The future of the areas where no control gives it."""
        spec, is_damped = self.spec, self.spec.area_method == "damped_trend"
        if self.problems and not is_damped and "area_method" in METHODS[spec.method].keys:
            return self._by_components(history, self.problems)
        areas = smallarea.AreaFutures(
            spec.horizon,
            is_damped=is_damped,
            persistence=spec.local_persistence,
            usual_growth=self.usual_growth,
        )
        if self.net_change is None:
            return areas
        totals = history.by_area(self.method(history, areas).totals)
        if not self.problems:  # only a change in net migration can act
            growth = np.cumprod(1 + self.net_change[:, Areas(history.area).first], axis=0).T
            return smallarea.AreaFutures(spec.horizon, totals * growth)
        moved, usual = (
            np.asarray(self._by_components(history, each).ages) for each in (self.problems, self.central)
        )
        ages = all_area_ages(history, totals, lambda _, like: like) * ratio(moved, usual, 1.0)
        return smallarea.AreaFutures(spec.horizon, ages.sum(axis=(2, 3)), ages)

    def _by_components(
        self, history: smallarea.History, problems: Iterable[Problem]
    ) -> smallarea.AreaFutures:
        """The areas as the sums of their territories' projections by cohort."""
        stocks = np.concatenate([result.stocks[:, 1:].sum(axis=2) for result in on_threads(solve, problems)])
        ages, totals = history.by_area(stocks), stocks.sum(axis=(2, 3))
        return smallarea.AreaFutures(self.spec.horizon, ages.sum(axis=(2, 3)), ages, totals, is_forecast=True)


def following(
    projection: smallarea.SmallAreaResult,
    spec: Projection,
    rows: Ints,
    area: Ints,
    base: Floats,
    problem: Problem | None,
) -> Problem:
    """The `problem` of some whole areas, made to follow the `projection` of their territories `rows`.

    A method that steers gives totals, which migration meets before any control. The others give the stocks.
    With no problem, one is worked back from those.
    """
    constraints: tuple[Constraint, ...]
    if problem and METHODS[spec.method].steers:
        given = GivenTotals(projection.totals[rows].T, local_mobility(base.shape[-1]))
        constraints = (given, *problem.constraints, Unadjusted())
    else:
        assert projection.ages
        stocks = np.concatenate([projection.ages(int(each)) for each in np.unique(area)]).swapaxes(0, 1)[
            :, :, None
        ]
        problem = problem or without_rates(
            np.vstack([base[None], stocks]), np.unique(area, return_inverse=True)[1]
        )
        constraints = (*problem.constraints, GivenStocks(stocks))
    migration = replace(problem.migration, is_net=np.array([True]))
    return replace(
        problem, base_year=spec.base_year, horizon=spec.horizon, migration=migration, constraints=constraints
    )


def _with_first_rates(history: smallarea.History, problems: Iterable[Problem]) -> smallarea.History:
    """Give a history with only one year of ages the areas' rates in the first year of `problems`."""
    parts = []
    for problem in problems:
        people = problem.base + 1e-9
        mortality, fertility = problem.vital_rates(Year(problem.years), people, people[:, :, FEMALE])
        parts.append((mortality * people, people, fertility * people[:, :, FEMALE]))
    deaths, people, births = (
        Areas(history.area).sum(np.concatenate(part)) for part in zip(*parts, strict=True)
    )
    return replace(history, survival=1 - deaths / people, fertility=births / people[:, FEMALE])
