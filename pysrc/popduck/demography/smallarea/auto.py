"""`auto`: an average of the other methods, weighted by how each did from earlier origins.

Every setting of a method is a candidate of its own, so the weights also choose damping and shrinkage. An
average is used, and not the winner, because the winner of one decade is seldom that of the next.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from popduck.demography.arrays import Floats, ratio
from popduck.demography.smallarea import trends
from popduck.demography.smallarea.areas import area_totals
from popduck.demography.smallarea.cohorts import (
    RATIOS,
    SYNTHETIC,
    cohort_totals,
)
from popduck.demography.smallarea.contract import AreaFutures, SmallAreaResult
from popduck.demography.smallarea.history import WINDOW, History, log_size
from popduck.demography.smallarea.origins import SAMPLE, Trial, trials
from popduck.demography.smallarea.pooled import PooledSettings, pooled
from popduck.demography.smallarea.simple import from_totals

SHARPNESS = 10
"""With ample evidence, a candidate whose error is 1% larger gets about this many percent less weight."""
AMPLE = 100
"""The number of past errors at which the evidence counts half."""
BY_COMPONENTS, BY_SHARES = 0.6, 0.15
"""The weights of a projection by components and of constant shares, where there is no control.

Only the first knows births and deaths. The second is there because a territory's lead depends on a regional
future that is then unknown.
"""
BY_CONTROLLED_COMPONENTS = 0.8
"""The first of those weights under a control, which corrects that projection's births and deaths."""
CORRECTED_YEARS = 10, 15
"""The average sets each year's growth up to the first of these, and has no say after the last."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A method with its settings, and its weight before any evidence."""

    method: str
    settings: dict[str, Any]
    prior: float
    totals: Callable[[History, AreaFutures, Floats], Floats]
    needs_ages: bool = False

    def suits(self, history: History) -> bool:
        return history.has_ages or not self.needs_ages


def _constant(history: History, control: AreaFutures, areas: Floats) -> Floats:
    return trends.constant_share(history, areas)


def _trend(history: History, control: AreaFutures, areas: Floats) -> Floats:
    """The trend, carried no further forward than it was measured back."""
    reach = min(WINDOW, history.base_year - history.years[0])
    totals = trends.linear_exponential(history, np.minimum(control.leads(history), reach))
    return trends.scaled_to(history, totals, areas)


def _damped(history: History, control: AreaFutures, areas: Floats, damping: float) -> Floats:
    return trends.damped_share(history, areas, damping)


def _pooled(history: History, control: AreaFutures, areas: Floats, settings: PooledSettings) -> Floats:
    return pooled(history, areas, settings)[0]


CANDIDATES = (
    Candidate("constant_share", {}, 1, _constant),
    Candidate("trend", {}, 2, _trend),
    *(Candidate("damped_share", {"damping": d}, 0.5, partial(_damped, damping=d)) for d in (0.7, 0.8, 0.9)),
    *(
        Candidate("pooled_regression", asdict(settings), 3, partial(_pooled, settings=settings))
        for settings in (PooledSettings(*pair) for pair in product((0.8, 0.95), (0.02, 0.2)))
    ),
    *(
        Candidate(method, asdict(settings), 3, partial(cohort_totals, settings=settings), needs_ages=True)
        for method, settings in (("cohort_ratios", RATIOS), ("synthetic_migration", SYNTHETIC))
    ),
)


@dataclass(frozen=True, eq=False)
class Choice:
    """What the trials decided. `weights` and `errors`, relative to constant share, follow `CANDIDATES`."""

    origins: list[int]
    weights: Floats
    errors: Floats

    def record(self) -> dict[str, Any]:
        """The choice as plain values."""
        candidates = [
            {
                "method": each.method,
                **each.settings,
                "weight": weight,
                "error": None if np.isnan(error) else error,
            }
            for each, weight, error in zip(
                CANDIDATES, self.weights.tolist(), self.errors.tolist(), strict=True
            )
            if weight
        ]
        return {"origins": self.origins, "candidates": candidates}


def auto(history: History, control: AreaFutures) -> SmallAreaResult:
    """The projection by the average that history favours. The control plays no part in the choice."""
    control.leads(history)
    return combine(history, control, choose(history))


def choose(history: History) -> Choice:
    """Weights from rolling origins within `history`."""
    history = history.sample(SAMPLE)
    tried = trials(history)
    suited = np.array([candidate.suits(history) for candidate in CANDIDATES])
    errors, evidence = _relative_errors(tried)
    # A candidate that could not be tried is taken for average.
    typical = float(np.nanmean(errors)) if np.isfinite(errors).any() else 1.0
    merit = (np.nan_to_num(errors, nan=typical) / typical) ** (-SHARPNESS * evidence / (evidence + AMPLE))
    weights = suited * np.array([candidate.prior for candidate in CANDIDATES]) * merit
    origins = [trial.past.base_year for trial in tried]
    return Choice(origins, weights / weights.sum(), errors)


def combine(history: History, control: AreaFutures, choice: Choice) -> SmallAreaResult:
    """The projection by a choice already made, leaving out any candidate that `history` cannot feed.

    The candidates' trends die away, and were tried only a few years ahead. So in the long run each territory
    grows as in the projection by components, or with no ages by the part of its lead that lasts.
    """
    areas = area_totals(history, control)
    summed = np.zeros((len(history.area), areas.shape[1]))
    for candidate, weight in zip(CANDIDATES, choice.weights, strict=True):
        if weight and candidate.suits(history):
            summed += weight * candidate.totals(history, control, areas)
    own = control.by_components
    weight, shares = (BY_COMPONENTS, BY_SHARES) if control.is_forecast else (BY_CONTROLLED_COMPONENTS, 0.0)
    if own is None:
        own, weight = trends.lasting_share(history, areas, control.persistence), 0.0
    own = trends.scaled_to(history, own, areas)
    summed = (1 - weight - shares) * summed + shares * trends.constant_share(history, areas) + weight * own
    steps = np.diff(log_size(summed) - log_size(own), prepend=0)
    steps *= np.interp(control.leads(history), CORRECTED_YEARS, (1, 0))
    totals = trends.scaled_to(history, np.maximum(np.expm1(log_size(own) + steps.cumsum(axis=1)), 0), areas)
    return from_totals(history, control, totals, partial(combine, choice=choice), choice.record())


def _relative_errors(tried: list[Trial]) -> tuple[Floats, Floats]:
    """Each candidate's mean absolute error over that of constant share, and the number of errors behind it.

    A candidate that missed some origins is compared, at the others, with those that missed none.
    """
    losses = np.full((len(tried), len(CANDIDATES)), np.nan)
    for row, trial in enumerate(tried):
        areas = area_totals(trial.past, trial.control)
        weights = trial.usable * trial.weights(trial.leads) / np.sqrt(trial.leads)
        for column, candidate in enumerate(CANDIDATES):
            if candidate.suits(trial.past):
                errors = trial.errors(candidate.totals(trial.past, trial.control, areas))
                losses[row, column] = (weights * (np.abs(errors) + 1e-6)).sum()
    ran = np.isfinite(losses)
    field = losses[:, [not candidate.needs_ages for candidate in CANDIDATES]].mean(axis=1)
    relative = ratio(np.nansum(losses, axis=0), field @ ran, np.nan)
    return relative / relative[0], np.array([float(trial.usable.sum()) for trial in tried]) @ ran
