"""Headship, the households per person of each age, from counted households; and its fading trend.

The Greater London Authority's household model has the same form: people in households times headship.
"""

import numpy as np

from popduck.demography.arrays import Floats, Ints, floats, ratio

STANDARD = {15: 0.037, 20: 0.233, 30: 0.453, 40: 0.558, 50: 0.621, 60: 0.668, 70: 0.703, 80: 0.648}
"""Headship from each age on, in 141 municipalities at the census of 2011 (Statistics South Africa).

It gives only the shape, where a study has no households by age. `benchmarks/planning.py` derives it.
"""
TREND_YEARS, LONGEST_TREND = 10, 20
"""A trend runs from the count nearest to ten years before the last, if that is within twenty."""
FADE = 0.8
"""The share of the trend that is left a year later."""
_FASTEST, _FEW = 0.02, 100.0
"""The most that a rate changes in a year, and the households at which a place's own trend counts half."""
_YEARLY_ERROR, _CHANCE = 0.014, 0.25
"""The 80% range of a year's change in headship: a share of the households, and a multiple of their root."""


def standard(ages: int) -> Floats:
    """The shape [age] of headship: half `STANDARD`, and half one household for two people aged 20 and over.

    `STANDARD` alone rises too steeply for the rich countries tested. The shape is never quite 0, so that any
    counted head has somewhere to go.
    """
    middles = [(first + end - 1) / 2 for first, end in zip(STANDARD, [*[*STANDARD][1:], 90], strict=True)]
    counted = np.interp(range(ages), [14, *middles], [1e-9, *STANDARD.values()])
    return floats(counted + 0.5 * (np.arange(ages) >= 20)) / 2


def spread(like: Floats, count: Ints, first: Ints, last: Ints, households: Floats) -> Floats:
    """Heads [count, age], from rows of `households` whose heads are aged `first` to `last` in some `count`.

    Each row is shared among its ages in proportion to `like` [count, age].
    """
    heads = np.zeros_like(like)
    for ages in np.unique(np.column_stack([first, last]), axis=0):
        rows, within = (first == ages[0]) & (last == ages[1]), slice(ages[0], ages[1] + 1)
        sums, own = np.bincount(count[rows], households[rows], len(like)), like[:, within] + 1e-15
        heads[:, within] += sums[:, None] * own / own.sum(axis=1, keepdims=True)
    return heads


def trend(latest: Floats, earlier: Floats, years: Floats, households: Floats) -> Floats:
    """The yearly change in the logarithm of rates [place, rate] that were counted `years` [place] apart.

    A place takes the trend of all places, and up to half of its own difference from that, by the `households`
    [place, rate] behind each rate. Where `years` is 0, it has none of its own. A short trend is mostly the
    error of the counts, so one of two years is halved.
    """
    is_known = (years[:, None] > 0) & (latest > 1e-6) & (earlier > 1e-6)
    own = np.log(np.where(is_known, ratio(latest, earlier), 1.0)) * (years / (years**2 + 4))[:, None]
    weight = households * is_known
    common = ratio((weight * own).sum(axis=0), weight.sum(axis=0) + _FEW)
    return floats(np.clip(common + (own - common) * weight / (weight + _FEW) / 2, -_FASTEST, _FASTEST))


def faded(start: Floats, limit: Floats, years: Floats) -> Floats:
    """Rates `years` after the `start`, on their way to the `limit` at which their trend has faded away."""
    return floats(limit + (start - limit) * FADE**years)


def limit(start: Floats, yearly: Floats) -> Floats:
    """Where the `yearly` trend leaves the rates at the `start`. It takes none past 1."""
    return floats(np.minimum(start * np.exp(yearly / (1 - FADE)), np.maximum(start, 1.0)))


def widths(households: Floats, years: Floats) -> Floats:
    """Half the 80% range of the logarithm of `households`, from headship alone, `years` after its count."""
    return floats(np.sqrt(years * (_YEARLY_ERROR**2 + _CHANCE**2 / (households + 1))))
