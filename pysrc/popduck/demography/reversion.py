"""Booms and busts end: where migration and fertility go from here.

The constants were chosen on back-tests from every origin of several countries; docs/accuracy.md has them.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from popduck.demography.arrays import Floats, Ints, floats, ratio
from popduck.demography.cohort_change import shrunk_in_areas

COMMON_PERSISTENCE, LOCAL_PERSISTENCE, FERTILITY_PERSISTENCE = 0.8, 0.85, 0.9
"""The share left a year later of a boom or bust, of a territory's lead or lag, and of a swing in births."""
USUAL_RATE, USUAL_SWING = 0.003, 0.003
"""A low-fertility country's net migration per person, and its standard deviation from year to year."""
STEADY_ERROR = 0.001
"""A mean rate with this standard error gets half the weight, and `USUAL_RATE` the rest."""
SPIKE = 0.015
"""A year this far beyond those beside it is a correction of the register, or an event that will not recur."""
FASTEST = 0.1
"""Yearly growth beyond this, up or down, is an event and not a trend."""
TREND_YEARS = 20
"""The years of past migration that are used, unless a projection states its `history_years`."""
LOW_FERTILITY, FERTILITY_YEARS = 2.3, 30
"""Fertility swings only once it is this low, and around its mean of up to so many years."""

_OWN_YEARS = 3000.0
"""The person-years for which a territory's own lead or lag gets half the weight."""


@dataclass(frozen=True)
class Pace:
    """Past `rates` of growth or net migration, as [place, year] up to the year before the base.

    `people` are those that the rates apply to, or 0 where the rate is unknown. `measures` is 1 for a yearly
    figure, and a tenth in each year between censuses ten years apart.
    """

    rates: Floats
    people: Floats
    measures: Floats

    def of_groups(self, group: Ints) -> "Pace":
        """The pace of each `group` [place]."""
        return self.summed(scipy.sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group))))))

    def summed(self, members: "scipy.sparse.csr_array") -> "Pace":
        """The pace of sums of places, `members` [sum, place], in the years that cover half their people."""
        sums = [members @ (values * self.people) for values in (1.0, self.rates, self.measures)]
        people = sums[0] * (sums[0] >= sums[0].max(axis=1, keepdims=True) / 2)
        return Pace(ratio(sums[1], people), people, ratio(sums[2], people))

    def without_spikes(self) -> "Pace":
        """Leave out the years that stand far above or below both neighbours. The last year has only one."""
        rates = np.where(self.people > 0, self.rates, np.nan)
        before, after = np.diff(rates, prepend=np.nan), -np.diff(rates, append=np.nan)
        after[:, -1] = before[:, -1]
        chance = np.sqrt(ratio(1.0, self.people))
        is_spike = (before * after > 0) & (np.minimum(abs(before), abs(after)) > SPIKE + chance)
        return Pace(self.rates, self.people * ~is_spike, self.measures)

    def moments(self, usual_swing: float = USUAL_SWING) -> tuple[Floats, Floats, Floats]:
        """[place]: the mean rate, its variance from year to year, and the years that are known."""
        known = self.people > 0
        years = floats(known.sum(axis=1))
        mean = ratio((self.rates * known).sum(axis=1), years)
        squares = ((self.rates - mean[:, None]) ** 2 * known).sum(axis=1) + usual_swing**2
        return mean, squares / np.maximum((self.measures * known).sum(axis=1), 1), years


def course(pace: Pace, size: Floats, area: Ints, root: Ints, years: int) -> Floats:
    """Rates [future year, territory], or NaN under a `root` with no history.

    The territories of a root move together from their latest rate toward their mean. An unsteady mean says
    little about the future, so it is blended with `USUAL_RATE`. On top comes each territory's own lead or
    lag.
    """
    leads, whole = np.arange(1, years + 1)[:, None], pace.of_groups(root).without_spikes()
    mean, variance, known = whole.moments()
    lasting = USUAL_RATE + (mean - USUAL_RATE) * known / (known + variance / STEADY_ERROR**2)
    back = (whole.people[:, ::-1] > 0).argmax(axis=1)
    latest = whole.rates[np.arange(len(back)), -1 - back]
    common = np.where(known > 0, lasting + (latest - lasting) * COMMON_PERSISTENCE ** (leads + back), np.nan)

    ago = np.arange(pace.rates.shape[1])[::-1]
    recency = 0.5 ** (ago / 20) + 3 * 0.5**ago  # the last two or three years have about a third of the weight
    lived = pace.people * (whole.people > 0)[root] * recency
    lead = np.clip(pace.rates - whole.rates[root], -FASTEST, FASTEST)
    own = shrunk_in_areas((lead * lived).sum(axis=1), lived.sum(axis=1), size, area, _OWN_YEARS)
    own -= ratio(np.bincount(root, own * size), np.bincount(root, size))[root]
    return floats(common[:, root] + own * LOCAL_PERSISTENCE**leads)


def fertility_course(years: Floats, totals: Floats, recent: float, future: Floats) -> Floats:
    """Total fertility in the `future` years, from its past `totals` and their `recent` mean.

    A high level is held, since it is in transition and has no mean to return to. Figures that end over a year
    before the base start from the recent mean, which is what registered births are compared with.
    """
    is_low = np.logical_and.accumulate(totals[::-1] < LOW_FERTILITY)[::-1]
    low = totals[is_low & (years >= future[0] - FERTILITY_YEARS)]
    start = totals[-1] if years[-1] >= future[0] - 1 else recent
    lasting = low.mean() if len(low) > 3 else start
    return floats(lasting + (start - lasting) * FERTILITY_PERSISTENCE ** (future - future[0] + 1))
