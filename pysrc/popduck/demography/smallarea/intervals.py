"""What a study's own past errors say about the width of its ranges (Williams and Goodman 1971)."""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Floats, floats
from popduck.demography.smallarea.contract import Method
from popduck.demography.smallarea.history import History, log_size, size_weights
from popduck.demography.smallarea.origins import trials
from popduck.demography.uncertainty import COVERAGES, MULTIPLES, Places

HALF_YEARS, HALF_TERRITORIES = 7, 20
"""The years of trials, and the territories of one size, at which each halves the weight of a study's
errors.
"""


@dataclass(frozen=True, eq=False)
class PastErrors:
    """`multiples` [size class, coverage] of the prior's local scale; and the most years ahead `tested`."""

    multiples: Floats
    tested: int

    def local_widths(self, places: Places, years: int) -> Floats:
        """Logarithmic half-widths [place, future year, coverage], were the areas known."""
        multiples = size_weights(log_size(places.size)) @ self.multiples
        return floats(places.local_scales(years)[..., None] * multiples[:, None])


def past_errors(history: History, method: Method, has_ages: bool = True) -> PastErrors:
    """Run `method` from earlier origins, given the areas as they turned out, and blend with the prior.

    `has_ages` is about the projection itself. The trials are quicker on a `history` without them.
    """
    classes, parts, tested = size_weights(log_size(history.base)), [], 0
    for trial in trials(history):
        past, leads = trial.past, trial.leads
        scales = Places.of(past.pace(), past.base, past.area, has_ages).local_scales(leads[-1])[:, leads - 1]
        territory, at = np.nonzero(trial.usable & (scales > 0))
        errors = trial.errors(method(past, trial.control).totals)[territory, at]
        # Long leads are the rarest in a history and the most asked about.
        parts.append((abs(errors) / scales[territory, at], (trial.weights(leads) * leads)[at], territory))
        tested = max(tested, int(leads[-1]))
    multiples = np.tile(MULTIPLES, (classes.shape[1], 1))
    if any(len(part[0]) for part in parts):
        errors, weights, territory = (np.concatenate(part) for part in zip(*parts, strict=True))
        for row, near in zip(multiples, classes.T + 0.05, strict=True):
            found = np.quantile(errors, COVERAGES, weights=weights * near[territory], method="inverted_cdf")
            trust = tested / (tested + HALF_YEARS) * near.sum() / (near.sum() + HALF_TERRITORIES)
            row[:] = np.sqrt(trust * found**2 + (1 - trust) * row**2)
    return PastErrors(multiples, tested)
