"""One median regression, over all territories and past origins, of the change in a share of the area.

The effect of each trait builds up year by year and fades. Some traits also act in proportion to the growth
of the area itself, because a boom goes to the suburbs and passes the villages by.
"""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Floats, Ints
from popduck.demography.smallarea.history import History, log_size
from popduck.demography.smallarea.regression import median_fit
from popduck.demography.smallarea.traits import AGES, JOLT, PLACE, TREND, traits
from popduck.demography.smallarea.trends import faded_years, grown

TRAITS = (*PLACE, *TREND, *JOLT, *AGES)
WITH_AREA = slice(len(PLACE) + 1)
"""The traits that also act with the growth of the area: those of the place, and lasting growth."""
EFFECTS = (*TRAITS, *(f"{trait}_with_area_growth" for trait in TRAITS[WITH_AREA]))

PLACE_DAMPING, JOLT_DAMPING = 0.98, 0.5
HALF_LIFE = 4.0
"""Years back at which a period counts half as much."""
MOST_ORIGINS, MOST_ROWS = 15, 40_000
USUAL = np.array([{"lasting_growth": 1.0, "lasting_growth_by_size": 0.5}.get(name, 0.0) for name in EFFECTS])
"""The effects before any evidence: a town keeps three quarters of its past growth, and a hamlet a quarter."""
FEW_TERRITORIES = 100
"""With this many territories, `USUAL` counts about as much as the data."""


@dataclass(frozen=True)
class PooledSettings:
    """The settings of the pooled regression.

    `damping` is what is left of past growth after each year; `ridge` pulls every effect toward none.
    """

    damping: float = 0.9
    ridge: float = 0.05


def pooled(history: History, areas: Floats, settings: PooledSettings) -> tuple[Floats, dict[str, float]]:
    """Totals [territory, future year] that add up to `areas` [area, future year], and the fitted effects."""
    periods = _periods(len(history.years))
    tables = _tables(history, {first for first, _ in periods} | {len(history.years) - 1})
    effects = _fit(history, periods, tables, settings) if periods else USUAL

    table, own = tables[len(history.years) - 1], len(TRAITS)
    build_up = _build_up(np.arange(1, areas.shape[1] + 1), settings.damping)
    area_growth = (log_size(areas) - log_size(history.by_area(history.base))[:, None])[history.area]
    growth = (table * effects[:own]) @ build_up.T + (table[:, WITH_AREA] @ effects[own:])[
        :, None
    ] * area_growth
    return grown(history, growth, areas), dict(zip(EFFECTS, effects.tolist(), strict=True))


def _build_up(leads: Ints, damping: float) -> Floats:
    """Years' worth [lead, trait] of each trait's effect, which is in percent a year."""
    groups = ((PLACE, PLACE_DAMPING), (TREND, damping), (JOLT, JOLT_DAMPING), (AGES, PLACE_DAMPING))
    return np.column_stack([faded_years(rate, leads) for names, rate in groups for _ in names]) / 100


def _periods(years: int) -> list[tuple[int, int]]:
    """First and last position of each period to learn from. The first year is a last resort."""
    origins = range(max(years - 1 - MOST_ORIGINS, 1 if years > 2 else 0), years - 1)
    return [
        (first, last)
        for first in origins
        for last in range(first + 1, years)
        if last - first in (1, 3, 5, 8) or last == years - 1
    ]


def _tables(history: History, origins: set[int]) -> dict[int, Floats]:
    """`TRAITS` [territory, trait] at each origin, by its position among the years.

    Unless every origin has ages, age structure counts only as far as the other traits fail to predict it.
    Those traits then mean the same at the origins with ages and at those without.
    """
    found = {origin: traits(history.until(history.years[origin])) for origin in origins}
    complete = all(then.ages is not None for then in found.values())
    tables = {}
    for origin, then in found.items():
        general, ages = then.general, then.ages
        if ages is None or not history.has_ages:
            ages = np.zeros((len(general), len(AGES)))
        elif not complete:
            gram = general.T @ general + 0.01 * len(general) * np.eye(general.shape[1])
            ages = ages - general @ np.linalg.solve(gram, general.T @ ages)
        tables[origin] = np.hstack([general, ages])
    return tables


def _fit(
    history: History, periods: list[tuple[int, int]], tables: dict[int, Floats], settings: PooledSettings
) -> Floats:
    """The coefficients of `EFFECTS`."""
    around = log_size(history.by_area(history.totals))[history.area]
    share = log_size(history.totals) - around
    stride = max(1, len(periods) * len(share) // MOST_ROWS)
    blocks = []
    for number, (first, last) in enumerate(periods):
        rows = slice(number % stride, None, stride)
        table, span = tables[first][rows], int(history.years[last] - history.years[first])
        build_up = _build_up(np.array([span]), settings.damping)
        area_growth = (around[rows, last] - around[rows, first])[:, None]
        design = np.hstack([table * build_up, table[:, WITH_AREA] * area_growth])
        # A trait that hardly varied, or an area that hardly grew, must not earn a huge coefficient.
        least = np.hstack([np.broadcast_to(0.1 * build_up, table.shape), table[:, WITH_AREA] * 0.02 * span])
        change = share[rows, last] - share[rows, first]
        blocks.append((design, least, change, _weights(history, first, last)[rows]))
    design, least, change, weights = (np.concatenate(part) for part in zip(*blocks, strict=True))
    doubt = FEW_TERRITORIES / max(int(np.count_nonzero(history.base)), 1)
    ridge = settings.ridge + doubt
    # Two pulls, toward none and toward the usual, are one pull toward their weighted mean.
    prior = USUAL * doubt / ridge
    return prior + median_fit(design, change - design @ prior, weights, ridge * (design**2 + least**2), 0.01)


def _weights(history: History, first: int, last: int) -> Floats:
    """How much a period counts [territory]: more if recent, and less if long, as its errors are larger."""
    start, end = history.years[first], history.years[last]
    measured = history.known[:, first] & history.known[:, last] & (history.totals[:, first] > 0)
    measured &= ~history.breaks[:, first + 1 : last + 1].all(axis=1)
    age = history.base_year - (start + end) / 2
    weights: Floats = measured * 0.5 ** (age / HALF_LIFE) / np.sqrt(end - start)
    return weights
