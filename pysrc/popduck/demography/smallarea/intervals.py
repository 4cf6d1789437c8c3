"""Empirical prediction intervals (Williams and Goodman 1971): ranges from the errors of earlier origins."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from popduck.demography.ages import BROAD_AGES
from popduck.demography.arrays import Bools, Floats, Ints
from popduck.demography.smallarea.contract import Method
from popduck.demography.smallarea.history import History, log_size
from popduck.demography.smallarea.origins import AGES_SAMPLE, SAMPLE, Trial, trials
from popduck.demography.smallarea.spread import Spread, conditions, fit_spread

TOTAL = "total"


@dataclass(frozen=True, eq=False)
class PastErrors:
    """The errors of one method, for `TOTAL` and for any of `BROAD_AGES` that a history could test.

    `tested` is the most years ahead at which each was seen.
    """

    controlled: bool
    spreads: dict[str, Spread]
    tested: dict[str, int]

    def widths(self, history: History, group: str, counts: Floats, totals: Floats) -> Floats:
        """Half-widths in `log_size` [territory, future year, coverage], which never narrow as years pass.

        `counts` of `group` and `totals` are [territory, future year], as projected from `history`.
        """
        table = conditions(history, counts, totals, np.arange(1, counts.shape[1] + 1))
        widths = np.maximum.accumulate(self.spreads[group].widths(table), axis=1)
        widths[_fixed(history, self.controlled)] = 0
        return widths

    def ranges(self, history: History, totals: Floats) -> tuple[Floats, Floats]:
        """Lower and upper limits [territory, future year, coverage] around projected `totals`."""
        widths, middle = self.widths(history, TOTAL, totals, totals), totals[..., None]
        lower, upper = (middle + (middle + 1) * np.expm1(side * widths) for side in (-1, 1))
        return np.maximum(lower, 0), upper


def past_errors(history: History, method: Method, controlled: bool) -> PastErrors:
    """Run `method` from earlier origins, given the areas as they turned out if it is to be `controlled`."""
    found: dict[str, list[tuple[Floats, Floats, Floats, Ints]]] = defaultdict(list)
    for group, trial, leads, usable, counts, totals, seen in _comparisons(history, method, controlled):
        keep = usable & ~_fixed(trial.past, controlled)[:, None]
        table, at = conditions(trial.past, counts, totals, leads), np.nonzero(keep)[1]
        errors = log_size(counts) - log_size(seen)
        found[group].append((table[keep], errors[keep], trial.weights(leads)[at], leads[at]))
    spreads, tested = {}, {}
    for group, parts in found.items():
        table, errors, weights, leads = (np.concatenate(part) for part in zip(*parts, strict=True))
        if spread := fit_spread(table, errors, weights):
            spreads[group], tested[group] = spread, int(leads.max())
    return PastErrors(controlled, spreads, tested)


def age_groups(population: Floats) -> dict[str, Floats]:
    """Each of `BROAD_AGES` [...] from `population` [..., sex, age]."""
    return {
        name: population[..., first : last and last + 1].sum(axis=(-2, -1))
        for name, (first, last) in BROAD_AGES.items()
    }


def _fixed(history: History, controlled: bool) -> Bools:
    """The territories that are alone in their area, whose figures the control gives."""
    alone: Bools = np.bincount(history.area)[history.area] == 1
    return alone & controlled


def _comparisons(
    history: History, method: Method, controlled: bool
) -> Iterator[tuple[str, Trial, Ints, Bools, Floats, Floats, Floats]]:
    """Group, trial and leads, then [territory, lead]: whether usable, count, total and outcome."""
    history = history.sample(SAMPLE)
    for trial in trials(history, controlled):
        totals = method(trial.past, trial.control).totals[:, trial.leads - 1]
        yield TOTAL, trial, trial.leads, trial.usable, totals, totals, trial.found
    if not history.has_ages:
        return
    for trial in trials(history.sample(AGES_SAMPLE), controlled):
        if trial.age_leads.size and (ages := method(trial.past, trial.control).ages):
            projected = np.empty_like(trial.found_ages)
            for area, rows in trial.past.members.items():
                projected[rows] = ages(area)[:, trial.age_leads - 1]
            totals, seen = projected.sum(axis=(2, 3)), age_groups(trial.found_ages)
            for group, counts in age_groups(projected).items():
                yield group, trial, trial.age_leads, trial.usable_ages, counts, totals, seen[group]
