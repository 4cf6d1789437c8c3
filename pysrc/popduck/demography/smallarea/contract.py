"""The signature that every method shares: `method(history, control) -> SmallAreaResult`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from popduck.demography.arrays import Floats, Ints
from popduck.demography.reversion import USUAL_RATE
from popduck.demography.smallarea.history import History


@dataclass(frozen=True, eq=False)
class AreaFutures:
    """The last year to project and, where known, what each area must add up to.

    `totals` is [area, future year] and `ages` [area, future year, sex, age], for every year from the one
    after the base to `last_year`. `ages` needs `totals`, is scaled to them, and is NaN for any area and
    year that has none. `by_components` [territory, future year] has the totals of a projection by cohort, if
    any, and `is_forecast` says that the areas are only their sums. With no `totals`, an area's growth reverts
    to a blend of its mean and the `usual_growth`, or dies away if it `is_damped`. `persistence` is the
    projection's `local_persistence`.
    """

    last_year: int
    totals: Floats | None = None
    ages: Floats | None = None
    by_components: Floats | None = None
    is_damped: bool = False
    is_forecast: bool = False
    persistence: float | None = None
    usual_growth: float = USUAL_RATE

    def leads(self, history: History) -> Ints:
        """Years since the base, 1, 2 and so on, for each future year."""
        leads = np.arange(1, self.last_year - history.base_year + 1)
        if not leads.size:
            raise ValueError(f"The last year, {self.last_year}, must follow the base, {history.base_year}")
        if self.totals is None:
            if self.ages is not None:
                raise ValueError("A control by age needs its totals")
        elif self.totals.shape[1:] != leads.shape or not (self.totals[list(history.members)] >= 0).all():
            raise ValueError(f"The control needs a total for every area in each of {leads.size} years")
        return leads


@dataclass(frozen=True, eq=False)
class SmallAreaResult:
    """A method's result.

    - `totals` is [territory, future year].
    - `ages(area)` computes [territory, future year, sex, age] for `history.members[area]`. It adds up to
      `totals` and to the control. `ages` is None where the base year has no ages.
    - `method` runs the same method, with the same settings, on another history.
    - `choices` holds those settings, as plain JSON values.
    """

    totals: Floats
    ages: Callable[[int], Floats] | None
    method: "Method"
    choices: dict[str, Any] = field(default_factory=dict)


Method = Callable[[History, AreaFutures], SmallAreaResult]
