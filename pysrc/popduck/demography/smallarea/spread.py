"""How large errors have been, by the size of what is projected and the years ahead.

A median regression gives each error a scale. The errors, divided by their scales, then give the multiples
that cover 80% and 95%, separately along the range of sizes. No distribution is assumed.
"""

from dataclasses import dataclass

import numpy as np

from popduck.demography.arrays import Floats, Ints
from popduck.demography.smallarea.history import History, log_size, size_weights
from popduck.demography.smallarea.regression import median_fit
from popduck.demography.smallarea.trends import recency, relative_growth
from popduck.demography.uncertainty import COVERAGES

FEWEST = 10
"""Fewer past errors than this say nothing."""
SIZE, LEAD, LEAD_BY_SIZE, STRAYING, PACE, INEXPERIENCE, NEARNESS = range(7)
USUAL_SLOPES = np.array([-0.25, 0.75, 0.1, 0.3, 0.3, 0.5, 0.0])
"""Before any evidence. In the years, errors lie between a random walk (0.5) and a steady drift (1)."""
FIRMNESS = np.array([0.002, 0.3, 0.1, 0.002, 0.1, 0.002, 0.002])
"""The pull toward them. The years ahead and the pace differ only between a few periods, which can mislead."""
FEW_ERRORS = 30
"""With this many errors, `USUAL_SLOPES` count about as much as the data."""
BORROWED = 100
"""How many errors' worth each size takes from all the sizes together."""
STRAYING_HALF_LIFE = 4.0


def conditions(history: History, totals: Floats, leads: Ints) -> Floats:
    """What the size of an error depends on [territory, year, condition].

    `totals` are as projected [territory, year], `leads` years ahead.
    Straying is how far a territory's growth has been from its area's; pace is the area's growth.
    Inexperience keeps the errors of early origins, which had little history, from widening today's ranges.
    Nearness allows for the noise of the first year or two.
    """
    growth, years = relative_growth(history)
    weights = years * recency(history, STRAYING_HALF_LIFE) / (1 - 0.5 ** (1 / STRAYING_HALF_LIFE))
    usual = 0.005 + 0.3 / np.sqrt(history.base + 1)
    straying = np.log(((weights * np.abs(growth)).sum(axis=1) / usual + 1) / (weights.sum(axis=1) + 1))
    area_growth = log_size(history.by_area(totals)) - log_size(history.by_area(history.base))[:, None]
    pace = np.clip(area_growth / leads / 0.02, -2, 2)[history.area]
    size, lead = log_size(totals), np.log(leads)
    # A village's errors are mostly chance, which builds up more slowly than a town's drift.
    by_size = np.tanh((size - np.log(1000)) / 3) * (lead - 1)
    inexperience = 1 / (1 + history.base_year - history.years[0])
    columns = size, lead, by_size, straying[:, None], pace, inexperience, 1 / leads**2
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


@dataclass(frozen=True, eq=False)
class Spread:
    """`slopes` [condition] give the logarithm of the scale; `multiples` of it are [size knot, coverage]."""

    slopes: Floats
    multiples: Floats

    def widths(self, table: Floats) -> Floats:
        """Logarithmic half-widths [..., coverage] under the conditions in `table` [..., condition]."""
        widths: Floats = np.exp(table @ self.slopes)[..., None] * (
            size_weights(table[..., SIZE]) @ self.multiples
        )
        return widths


def fit_spread(table: Floats, errors: Floats, weights: Floats) -> Spread | None:
    """The spread of logarithmic `errors` [error] made under the conditions in `table` [error, condition]."""
    if len(errors) < FEWEST:
        return None
    # Long leads are the rarest in a history and the most asked about.
    sizes, weights = np.abs(errors), weights * np.exp(table[:, LEAD])
    target = np.log(sizes + 1e-6) - table @ USUAL_SLOPES
    design = np.column_stack([table - np.average(table, axis=0, weights=weights), np.ones(len(table))])
    penalty = np.broadcast_to(np.append(FIRMNESS, 0) + FEW_ERRORS / len(errors), design.shape)
    slopes = USUAL_SLOPES + median_fit(design, target - np.median(target), weights, penalty, near=0.3)[:-1]
    slopes[LEAD] = np.clip(slopes[LEAD], 0.5, 1.0)
    slopes[PACE] = max(slopes[PACE], 0)

    scaled = sizes / np.exp(table @ slopes)
    near = weights[:, None] * (size_weights(table[:, SIZE]) + BORROWED / len(errors))
    multiples = [np.quantile(scaled, COVERAGES, weights=each, method="inverted_cdf") for each in near.T]
    return Spread(slopes, np.array(multiples))
