"""Booms and busts end: where migration goes from here.

The constants were chosen on back-tests from every origin of several countries; docs/accuracy.md has them.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from popduck.demography.arrays import Floats, Ints, floats, membership, ratio
from popduck.demography.cohort_change import shrunk_in_areas

COMMON_FADE, LOCAL_FADE = 0.72, 0.67
"""The share left a year later of a boom or bust, and of a territory's unusual lead or lag."""
LEAST_PERSISTENCE = 0.3
"""The share of its mean lead or lag that even the least steady territory keeps for good."""
BY_SIZE = 0.3
"""The part of its own lead that a territory loses is replaced by this share of the usual lead for its size.

The drift to larger places lasts, even where one place's boom does not.
"""
USUAL_RATE, USUAL_SWING = 0.0035, 0.003
"""A long-lived country's net migration per person, and its standard deviation from year to year."""
STEADY_ERROR = 0.0015
"""A mean rate with this standard error gets half the weight, and the usual rate the rest."""
SPIKE = 0.015
"""A year this far beyond those beside it is a correction of the register, or an event that will not recur."""
FASTEST = 0.1
"""Yearly growth beyond this, up or down, is an event and not a trend."""
TREND_YEARS = 20
"""The years of past migration that are used, unless a projection states its `history_years`."""

_OWN_YEARS = 10_000.0
"""The person-years for which a territory's own lead or lag gets half the weight."""
_STEADY_YEARS, _STEADY_LEAD, _STEADY_REGION = 5.0, 0.002, 0.0004
"""A perfectly steady lead gets half the weight after `_STEADY_YEARS`.

The other two are standard deviations, of the lead and of its region's rate. Each adds a year to that wait,
and twice as much adds four.
"""
_TINY, _SMALL = 50, 3000
"""In the lead by size, places under the first size count as alike, and one of the second has half weight."""
_NATURAL_GAP = 0.003
"""A marked difference in natural growth between two places."""
_LEADERS = (1950, 1980, 2010, 2023, 2100), (65.8, 73.5, 80.6, 82.2, 91.5)
"""Some years, and the life expectancy that a tenth of the UN's countries pass in them."""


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
        return self.summed(membership(group))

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


def usual_rate(life_expectancy: Floats, year: int) -> Floats:
    """The net migration per person of countries with this life expectancy in that year.

    Only those that live nearly as long as the leaders usually gain migrants.
    """
    behind = np.interp(year, *_LEADERS) - life_expectancy
    return floats(np.interp(np.nan_to_num(behind), (0.0, 3.0, 6.0), (USUAL_RATE, 0.0, -0.001)))


def long_run(whole: Pace, usual: Floats | float) -> Floats:
    """[place]: its mean rate, blended with the `usual` one. An unsteady mean says little of the future."""
    mean, variance, known = whole.moments()
    return floats(usual + (mean - usual) * known / (known + variance / STEADY_ERROR**2))


def common_course(whole: Pace, usual: Floats | float, years: int) -> Floats:
    """Rates [future year, place], from the latest toward the long-run one, or NaN with no history."""
    lasting, back = long_run(whole, usual), (whole.people[:, ::-1] > 0).argmax(axis=1)
    latest, leads = whole.rates[np.arange(len(back)), -1 - back], np.arange(1, years + 1)[:, None]
    rates = lasting + (latest - lasting) * COMMON_FADE ** (leads + back)
    return np.where(whole.people.any(axis=1), rates, np.nan)


def local_course(
    pace: Pace,
    size: Floats,
    area: Ints,
    root: Ints,
    years: int,
    persistence: float | None = None,
    natural_growth: Floats | None = None,
) -> Floats:
    """Each territory's lead or lag on its `root` [future year, territory]. They add up to nothing.

    It moves from its recent size to the share `persistence` of its mean. By default that share is larger
    where the lead has been long and steady, and the root has had no boom or bust. So far as
    migration offsets the territories' `natural_growth`, as when the retired replace the dead, it also lasts.
    """
    whole, ago = pace.of_groups(root).without_spikes(), np.arange(pace.rates.shape[1])[::-1]
    lead = np.clip(pace.rates - whole.rates[root], -FASTEST, FASTEST)
    own = Pace(lead, pace.people * (whole.people > 0)[root], pace.measures)

    def centred(rates: Floats) -> Floats:
        return floats(rates - ratio(np.bincount(root, rates * size), np.bincount(root, size))[root])

    def mean(weights: Floats) -> Floats:
        return centred(shrunk_in_areas((lead * weights).sum(1), weights.sum(1), size, area, _OWN_YEARS))

    _, variance, known = own.moments()
    unsteadiness = variance / _STEADY_LEAD**2 + whole.moments()[1][root] / _STEADY_REGION**2
    steadiness = known / (known + _STEADY_YEARS + unsteadiness)
    share = LEAST_PERSISTENCE + (1 - LEAST_PERSISTENCE) * steadiness if persistence is None else persistence
    usual, logs, weights = mean(own.people), np.log(size + _TINY), size / (size + _SMALL)
    by_size = centred(logs) * _slopes(logs, usual, weights, root)
    natural = 0 * size if natural_growth is None else natural_growth / _NATURAL_GAP
    offset = centred(natural) * np.minimum(_slopes(natural, usual - by_size, weights, root), 0)
    lasting = centred(share * usual + (1 - share) * (BY_SIZE * by_size + offset) * (persistence is None))
    # The last two or three years have about a third of the weight.
    recent = mean(own.people * (0.5 ** (ago / 20) + 3 * 0.5**ago))
    return floats(lasting + (recent - lasting) * LOCAL_FADE ** np.arange(1, years + 1)[:, None])


def _slopes(x: Floats, y: Floats, weights: Floats, group: Ints) -> Floats:
    """[item]: that of its `group` by weighted least squares, drawn toward 0 where there are few items."""

    def sums(values: Floats | float) -> Floats:
        return floats(np.bincount(group, weights * values)[group])

    x = x - ratio(sums(x), sums(1.0))
    return sums(x * y) / (sums(x**2) + 3)
