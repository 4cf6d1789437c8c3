"""Problems worked back from a projection's stocks: for what-ifs, and for accounts where a study has no rates.

The stocks say what migration was, cohort by cohort, once births and deaths are allowed for. So solving such a
problem gives the same stocks again, whatever method made them.
"""

from dataclasses import dataclass, replace

import numpy as np

from popduck.demography import Rule
from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, MALE, MALE_SHARE, Floats, Ints, ratio, shares
from popduck.demography.control import Areas
from popduck.demography.migration import likely_movers
from popduck.demography.mortality import hazards
from popduck.demography.smallarea.migration import usual_childbearing
from popduck.engine import Fertility, Migration, Mortality, Problem, Stream
from popduck.engine.additions import EXTRA, HOUSING, signed
from popduck.engine.migration import NET
from popduck.engine.targets import always

_FIRST_AGE_OF_DEATHS = 50


def retraced(stocks: Floats, births: Floats, deaths: Floats, mortality: Floats, fertility: Floats) -> Problem:
    """The problem that reproduces a stored projection.

    `stocks` is [year, territory, subgroup, sex, age], and `births` and `deaths` are [..., sex]. `mortality`
    and `fertility` give only the shapes by age. A cohort that gained migrants gains as many again; one that
    lost them loses the same proportion.
    """
    start, end, born = cohorts(stocks[:-1]), stocks[1:], births.sum(axis=-1)
    start[..., 0] = births
    mortality = np.minimum(mortality * ratio(deaths, (mortality * start).sum(axis=-1), 1.0)[..., None], 1.0)
    women = (start + end)[..., FEMALE, :] / 2
    fertility = fertility * ratio(born, (fertility * women)[..., 1:].sum(axis=-1), 1.0)[..., None]
    net = end - start * (1 - mortality)
    moves = Stream(np.maximum(net, 0.0), leaving=ratio(np.maximum(-net, 0.0), start))
    bearing = Fertility(fertility, male_share=ratio(births[..., MALE], born, MALE_SHARE))
    return Problem(
        stocks[0],
        0,
        len(start),
        Mortality(hazards(mortality)),
        bearing,
        Migration({NET: moves}),
        Rule("probability"),
    )


def without_rates(stocks: Floats, area: Ints) -> Problem:
    """As `retraced`, from the stocks alone.

    Births are the infants at the year's end. Deaths are what the area's cohorts lose from age 50 on, since
    few people move at those ages.
    """
    start, areas = cohorts(stocks[:-1]), Areas(area)
    left = (
        ratio(areas.sum(end), areas.sum(before), 1.0) for before, end in zip(start, stocks[1:], strict=True)
    )
    lost = np.stack([areas.back(np.maximum(1 - share, 0)) for share in left])
    lost[..., :_FIRST_AGE_OF_DEATHS] = 0
    return retraced(
        stocks, stocks[1:, ..., 0], (start * lost).sum(axis=-1), lost, usual_childbearing(stocks.shape[-1])
    )


@dataclass(frozen=True)
class WhatIf:
    """The changes that a what-if makes, each as [year].

    `total_fertility` replaces the projection's unless it is NaN, and the factor comes on top. `housed` are
    the people who move into new homes.
    """

    total_fertility: Floats
    fertility_factor: Floats
    mortality_factor: Floats
    extra_migrants: Floats
    housed: Floats = always(0.0)

    def applied_to(self, problem: Problem, arrivals: Floats | None = None) -> Problem:
        """A `retraced` problem of one territory, changed. `arrivals` has weights for the newcomers' cells."""
        ages = shares(likely_movers(problem.base) if arrivals is None else arrivals, axis=(2, 3))
        fixed = self.total_fertility[:, None]
        return replace(
            problem,
            mortality=replace(problem.mortality, factor=self.mortality_factor),
            fertility=replace(problem.fertility, factor=self.fertility_factor, fixed_total=fixed),
            additions=(
                *signed(HOUSING, np.multiply.outer(self.housed, ages)),
                *signed(EXTRA, np.multiply.outer(self.extra_migrants, ages)),
            ),
        )
