"""What a study's own past errors say about the width of its ranges (Williams and Goodman 1971)."""

from dataclasses import dataclass

import numpy as np
import scipy

from popduck.demography.arrays import Floats, floats, ratio
from popduck.demography.smallarea.contract import Method
from popduck.demography.smallarea.history import History
from popduck.demography.smallarea.origins import trials
from popduck.demography.smallarea.spread import Spread, conditions, fit_spread
from popduck.demography.uncertainty import MULTIPLES, Places

HALF_YEARS, HALF_TERRITORIES = 0.25, 150
"""The years of trials, and the territories, at which each halves the weight of a study's own errors."""
_LEAST = 0.2
"""A history with next to no errors counts as having this share of the prior's."""


@dataclass(frozen=True, eq=False)
class PastErrors:
    """The `spread` of a method's errors within areas, if there are enough; and the most years `tested`."""

    spread: Spread | None
    tested: int
    has_ages: bool

    def local_widths(
        self, history: History, totals: Floats, members: "scipy.sparse.csr_array | None" = None
    ) -> Floats:
        """Logarithmic half-widths [place, future year, coverage] around `totals`, were the areas known.

        They are a weighted geometric mean of the prior's and the study's own. The places are the territories
        of `history`, or their sums `members` [sum, territory], which depart from the prior as their parts do.
        """
        count, years = totals.shape

        def prior(sums: "scipy.sparse.csr_array | None") -> Floats:
            places = Places.of(history.pace(), history.base, history.area, self.has_ages, sums)
            return floats(places.local_scales(years)[..., None] * MULTIPLES)

        if self.spread is None:
            return prior(members)
        own = self.spread.widths(conditions(history, totals, np.arange(1, years + 1)))
        trust = count / (count + HALF_TERRITORIES) * self.tested / (self.tested + HALF_YEARS)
        logs = trust * np.log(np.maximum(ratio(own, prior(None), 1.0), _LEAST))
        if members is not None:
            people = history.base[:, None] + 1
            logs = members @ (people * logs.reshape(count, -1)) / (members @ people)
        return floats(np.maximum.accumulate(prior(members) * np.exp(logs).reshape(-1, years, 2), axis=1))


def past_errors(history: History, method: Method, has_ages: bool = True) -> PastErrors:
    """Run `method` from earlier origins, given the areas as they turned out.

    `has_ages` is about the projection itself. The trials are quicker on a `history` without them.
    """
    parts, tested = [], 0
    has_company = np.bincount(history.area)[history.area] > 1
    for trial in trials(history):
        totals, keep = method(trial.past, trial.control).totals, trial.usable & has_company[:, None]
        table = conditions(trial.past, totals[:, trial.leads - 1], trial.leads)
        weights = np.broadcast_to(trial.weights(trial.leads), keep.shape)
        parts.append((table[keep], trial.errors(totals)[keep], weights[keep]))
        tested = max(tested, int(trial.leads[-1]))
    spread = fit_spread(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
    return PastErrors(spread, tested, has_ages)
