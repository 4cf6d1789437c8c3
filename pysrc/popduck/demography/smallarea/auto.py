"""`auto`: an average of the other methods, weighted by how each did from earlier origins.

Every setting of a method is a candidate of its own, so the weights also choose damping and shrinkage. An
average is used, and not the winner, because the winner of one decade is seldom that of the next.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import scipy

from popduck.demography.arrays import Floats, ratio
from popduck.demography.smallarea import trends
from popduck.demography.smallarea.areas import area_totals
from popduck.demography.smallarea.cohorts import (
    RATIOS,
    SYNTHETIC,
    CohortSettings,
    cohort_totals,
    project_area,
)
from popduck.demography.smallarea.contract import Control, Projection
from popduck.demography.smallarea.history import WINDOW, History
from popduck.demography.smallarea.origins import AGES_SAMPLE, SAMPLE, Trial, trials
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
AGE_OPTIONS = {"shrinkage": (100.0, 1000.0), "shape_damping": (0.85, 0.99), "turnover": (0.02, 0.07)}
"""The alternatives to `SYNTHETIC` that are tried for sex and age, one setting at a time."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A method with its settings, and its weight before any evidence."""

    method: str
    settings: dict[str, Any]
    prior: float
    totals: Callable[[History, Control, Floats], Floats]
    needs_ages: bool = False

    def suits(self, history: History) -> bool:
        return history.has_ages or not self.needs_ages


def _constant(history: History, control: Control, areas: Floats) -> Floats:
    return trends.constant_share(history, areas)


def _trend(history: History, control: Control, areas: Floats) -> Floats:
    """The trend, carried no further forward than it was measured back."""
    reach = min(WINDOW, history.base_year - history.years[0])
    totals = trends.linear_exponential(history, np.minimum(control.leads(history), reach))
    return trends.scaled_to(history, totals, areas)


def _damped(history: History, control: Control, areas: Floats, damping: float) -> Floats:
    return trends.damped_share(history, areas, damping)


def _pooled(history: History, control: Control, areas: Floats, settings: PooledSettings) -> Floats:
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
    ages: CohortSettings

    def record(self, history: History) -> dict[str, Any]:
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
        ages = asdict(self.ages) if history.has_ages else None
        return {"origins": self.origins, "candidates": candidates, "ages": ages}


def auto(history: History, control: Control) -> Projection:
    """The projection by the average that history favours. The control plays no part in the choice."""
    control.leads(history)
    return combine(history, control, choose(history))


def choose(history: History) -> Choice:
    """Weights for the totals, and settings for sex and age, from rolling origins within `history`."""
    history = history.sample(SAMPLE)
    tried = trials(history)
    suited = np.array([candidate.suits(history) for candidate in CANDIDATES])
    errors, evidence = _relative_errors(tried)
    # A candidate that could not be tried is taken for average.
    typical = float(np.nanmean(errors)) if np.isfinite(errors).any() else 1.0
    merit = (np.nan_to_num(errors, nan=typical) / typical) ** (-SHARPNESS * evidence / (evidence + AMPLE))
    weights = suited * np.array([candidate.prior for candidate in CANDIDATES]) * merit
    origins = [trial.past.base_year for trial in tried]
    return Choice(origins, weights / weights.sum(), errors, _age_settings(history))


def combine(history: History, control: Control, choice: Choice) -> Projection:
    """The projection by a choice already made, leaving out any candidate that `history` cannot feed."""
    areas = area_totals(history, control)
    summed = np.zeros((len(history.area), areas.shape[1]))
    for candidate, weight in zip(CANDIDATES, choice.weights, strict=True):
        if weight and candidate.suits(history):
            summed += weight * candidate.totals(history, control, areas)
    if control.by_components is not None:
        summed *= 1 - BY_COMPONENTS - BY_SHARES
        summed += BY_COMPONENTS * control.by_components + BY_SHARES * trends.constant_share(history, areas)
    totals = trends.scaled_to(history, summed, areas)
    method = partial(combine, choice=choice)
    return from_totals(history, control, totals, method, choice.record(history), choice.ages)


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


def _age_settings(history: History) -> CohortSettings:
    """The settings that best gave sex and age, had the totals been known."""
    best = SYNTHETIC
    if not history.has_ages:
        return best
    tried = [trial for trial in trials(history.sample(AGES_SAMPLE)) if trial.age_leads.size]
    tried = [trial for trial in tried if len(trial.past.age_years) > 1]
    if sum(trial.usable_ages.sum() for trial in tried) < AMPLE:
        return best
    least = sum(_age_error(trial, best) for trial in tried)
    for name, values in AGE_OPTIONS.items():
        for value in values:
            changed: dict[str, Any] = {name: value}
            settings = replace(best, **changed)
            if (error := sum(_age_error(trial, settings) for trial in tried)) < least:
                best, least = settings, error
                break
    return best


def _age_error(trial: Trial, settings: CohortSettings) -> float:
    """The share of people in the wrong sex and five-year group, summed over territories and years."""
    past = trial.past
    line = scipy.interpolate.make_interp_spline(
        [0, *trial.leads], np.column_stack([past.base, trial.found]), k=1, axis=1
    )
    totals = line(np.arange(1, trial.leads[-1] + 1))
    areas, weights, error = past.by_area(totals), trial.usable_ages * trial.weights(trial.age_leads), 0.0
    for area, rows in past.members.items():
        projected = project_area(past, trial.control, areas, settings, area, totals)[:, trial.age_leads - 1]
        found = trial.found_ages[rows]
        missed = np.add.reduceat(projected - found, np.arange(0, found.shape[-1], 5), axis=-1)
        error += (weights[rows] * ratio(np.abs(missed).sum(axis=(2, 3)), found.sum(axis=(2, 3)))).sum()
    return error
