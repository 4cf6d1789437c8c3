"""Telling from the counts which territory a new one split from. The thresholds are popduck's own."""

from itertools import combinations

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, floats

STANDS_OUT, MATCHES = 3, 2
"""In standard deviations: how large a loss must be, and how near to the size of the newcomers."""
ROUGHLY = 0.1
"""It may miss their size by this share more, since the counts are a year or more apart."""

_RECENT = 5
"""The intervals between counts that show a territory's usual change."""
_STEADIEST, _UNKNOWN = 0.002, 0.01
"""The standard deviation of yearly growth: the least, and the least where a territory has little past."""


def unusual_losses(years: Ints, people: Floats) -> tuple[Floats, Floats]:
    """What each of `people` [territory, year] lost in the last interval, beyond its usual change.

    Also returns its standard deviation. With little past of its own, a territory usually changes
    as its siblings do, if they are five or more. Both are NaN where a count is missing.
    """
    gaps, opening = np.diff(years), people[:, -2]
    rates = np.diff(np.log(np.where(people > 0, people, np.nan))) / gaps
    shared, between = _usual(rates[:, -1], 5)
    usual, scatter = np.transpose([_usual(own[-1 - _RECENT : -1], 3) for own in rates])
    usual = np.nan_to_num(usual, nan=np.nan_to_num(shared))
    scatter = np.maximum(np.nan_to_num(scatter, nan=np.fmax(between, _UNKNOWN)), _STEADIEST)
    chance = np.sqrt(0.1 * opening * gaps[-1])
    loss = opening * np.exp(usual * gaps[-1]) - people[:, -1]
    return floats(loss), floats(np.hypot(scatter * gaps[-1] * opening, chance))


def _usual(rates: Floats, fewest: int) -> tuple[float, float]:
    """The median of the known `rates`, and their standard deviation from it. NaN if they are too few."""
    known = rates[np.isfinite(rates)]
    if len(known) < fewest:
        return np.nan, np.nan
    return float(np.median(known)), float(1.25 * np.abs(known - np.median(known)).mean())


def origins(sizes: Floats, loss: Floats, deviation: Floats, borders: Bools) -> tuple[Bools, Bools]:
    """[newcomer, sibling]: the one that it split from, and where none is named, those that could be meant.

    A sibling is named if its loss stands out, matches the `sizes` of one or more newcomers, and is the only
    one to do so. So is the only sibling that `borders` a newcomer, unless it lost too few.
    """
    borders = borders & np.isfinite(loss)
    parties = _parties(len(sizes))
    wanted = (parties @ sizes)[:, None]
    fits = (np.abs(loss - wanted) <= MATCHES * deviation + ROUGHLY * wanted) & (loss > STANDS_OUT * deviation)
    fits &= ~(parties @ ~borders)
    in_some, in_all = parties.T @ fits, ~(~parties.T @ fits)
    named = in_some & in_all & (in_some.sum(axis=1, keepdims=True) == 1)
    # A known origin whose loss needs another newcomer to explain it has the better claim to that one too.
    needs = in_all & named.any(axis=0)
    named |= needs & (needs.sum(axis=1, keepdims=True) == 1)

    size = sizes[:, None]
    is_alone = borders & (borders.sum(axis=1, keepdims=True) == 1)
    named |= is_alone & (loss >= (1 - ROUGHLY) * size - MATCHES * deviation)

    # The others may have given it half its people or more, or a smaller part that stands out.
    is_open = ~named.any(axis=1, keepdims=True)
    left, most = loss - sizes @ named, (size * is_open).sum()
    is_large = (left > np.maximum(size / 2, deviation)) | (
        left > np.maximum(size / 10, STANDS_OUT * deviation)
    )
    is_too_large = left > (1 + ROUGHLY) * most + MATCHES * deviation
    return named, is_open & borders & (in_some | is_large & (size > deviation) & ~is_too_large)


def _parties(count: int) -> Bools:
    """[party, newcomer]: each set of up to three newcomers, and all of them together."""
    sets = {each for size in (1, 2, 3, count) for each in combinations(range(count), size)}
    return np.array([np.isin(range(count), each) for each in sorted(sets)])
