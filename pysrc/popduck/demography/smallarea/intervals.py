"""What a study's own past errors say about the width of its ranges (Williams and Goodman 1971)."""

from dataclasses import dataclass

import numpy as np
import scipy

from popduck.demography.arrays import Floats, floats, membership, ratio
from popduck.demography.smallarea.contract import Method
from popduck.demography.smallarea.history import History
from popduck.demography.smallarea.origins import trials
from popduck.demography.smallarea.spread import Spread, conditions, fit_spread
from popduck.demography.uncertainty import MULTIPLES, Places

HALF_YEARS, HALF_TERRITORIES = 0.25, 150
"""The years of trials, and the territories, at which each halves the weight of a study's own errors."""
_WITH_AGES, _WITHOUT_AGES = 0.9, 0.98
"""Factors on the trials' errors, for a projection with ages and for one without.

The trials have less history than the projection, and no ages, so they err more. In back-tests, ranges as wide
as their errors held over 80% of the outcomes.
"""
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
        people, each = history.base[:, None] + 1, membership(np.arange(count))
        sums = each if members is None else members

        def prior(places: "scipy.sparse.csr_array") -> Floats:
            found = Places.of(history.pace(), history.base, history.area, self.has_ages, places)
            return floats(found.local_scales(years)[..., None] * MULTIPLES)

        def per_person(summed: Floats) -> Floats:
            return floats(summed / (sums @ people)).reshape(-1, years, 2)

        def in_people(values: Floats) -> Floats:
            return floats(people * values.reshape(count, -1))

        usual = prior(each)
        logs = np.zeros_like(usual)
        if self.spread is not None:
            own = self.spread.widths(conditions(history, totals, np.arange(1, years + 1)))
            own *= _WITH_AGES if self.has_ages else _WITHOUT_AGES
            trust = count / (count + HALF_TERRITORIES) * self.tested / (self.tested + HALF_YEARS)
            logs = trust * np.log(np.maximum(ratio(own, usual, 1.0), _LEAST))
        widths = prior(sums) * np.exp(per_person(sums @ in_people(logs)))
        # A place cannot gain more people than its parts do, nor more than the rest of its areas lose.
        parts = in_people(usual * np.exp(logs))
        in_area = membership(history.area)
        inside, around = sums @ parts, (sums @ in_area.T).sign() @ (in_area @ parts)
        most = per_person(np.clip(around - inside, 0, inside))
        return floats(np.maximum.accumulate(np.minimum(widths, most), axis=1))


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
