"""Where total fertility goes from here: down from a high level, on with its momentum, and back from a swing.

The constants are round figures that did well on the UN's countries since 1980.
"""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Floats, Ints, floats, ratio

FERTILITY_YEARS = 30
"""The years of past fertility that are used."""
RECENT_YEARS = 3
"""The years whose mean is the recent level."""
FLOOR, FALL, FASTEST_FALL = 1.5, 0.035, 0.08
"""Each year, fertility usually falls by the share `FALL` of its excess over `FLOOR`, up to the fastest."""
MOMENTUM, MOMENTUM_YEARS = 0.75, 4
"""The share left a year later of a change beyond the usual one, and the years over which it is measured."""
LOW, RECOVERY, RELAPSE = 2.3, 0.03, 0.15
"""Once it is this low, it closes these shares a year of the gap to its mean: from below, and from above."""
_REAL_CHANGE = 0.03
"""The share by which fertility really changes in a usual year. Chance does as much with 1,100 births."""


@dataclass(frozen=True)
class FertilityTrend:
    """Past `totals` of children per woman in rising `years`, which rest on so many `births` a year."""

    years: Floats
    totals: Floats
    births: float = np.inf

    @property
    def recent(self) -> float:
        """The mean of the last three years."""
        return float(self.totals[self.years > self.years[-1] - RECENT_YEARS].mean())

    @property
    def _noise(self) -> float:
        """The chance variance of a figure's logarithm: as its births suggest, or less in a smooth series."""
        bends = np.diff(np.log(self.totals[-12:]), 2)
        return min(1 / self.births, float(np.mean(bends**2)) / 6 if len(bends) > 5 else np.inf)

    def extended_by(self, other: "FertilityTrend") -> "FertilityTrend":
        """With the `other`'s earlier years in front, scaled to meet this one's first."""
        earlier, scale = (
            other.years < self.years[0],
            self.totals[0] / np.interp(self.years[0], other.years, other.totals),
        )
        earlier &= other.years <= self.years[-1] - RECENT_YEARS
        years, totals = (
            np.append(other.years[earlier], self.years),
            np.append(scale * other.totals[earlier], self.totals),
        )
        return FertilityTrend(years, totals, self.births)

    def course(self, future: Floats) -> Floats:
        """Total fertility in the `future` years. Any years between the last figure and those are bridged."""
        years, trust = np.arange(self.years[0], self.years[-1] + 1), 1 / (1 + self._noise / _REAL_CHANGE**2)
        totals = np.interp(years, self.years, self.totals)[-FERTILITY_YEARS:]
        last = totals[-1 - MOMENTUM_YEARS :]
        level = self.recent + trust * (totals[-1] - self.recent)
        # Two or three years say less of a slope than five do.
        excess = (last[-1] - last[0] + usual_fall(last[:-1]).sum()) / MOMENTUM_YEARS
        excess *= trust / last.mean()
        low = totals[np.logical_and.accumulate(totals[::-1] < LOW)[::-1]]
        path = []
        for _ in range(int(future[-1] - years[-1])):
            excess *= MOMENTUM
            gap = low.mean() - level if len(low) > RECENT_YEARS else 0.0
            level = level * np.exp(excess) - usual_fall(level) + gap * (RECOVERY if gap > 0 else RELAPSE)
            path.append(level)
        return floats([totals[-1], *path][-len(future) :])


def usual_fall(total: Floats | float) -> Floats:
    """The children per woman that are usually lost in a year."""
    return floats(np.clip(FALL * (total - FLOOR), 0.0, FASTEST_FALL))


def convergence(totals: Floats, women: Floats, root: Ints, years: int) -> Floats:
    """Factors [future year, territory] on top of each `root`'s course, from the territories' `totals`.

    Each has the usual fall of its own level, so high ones fall faster, and they keep their order. The root's
    `women` together have as many children as before.
    """
    factors, levels = [], totals
    for _ in range(years):
        levels = levels - usual_fall(levels)
        whole = ratio(np.bincount(root, women * totals), np.bincount(root, women * levels), 1.0)
        factors.append(ratio(levels, totals, 1.0) * whole[root])
    return floats(factors)
