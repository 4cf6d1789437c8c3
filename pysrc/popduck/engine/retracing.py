"""Problems worked back from stocks, which say what migration was once births and deaths are allowed for.

Solving such a problem gives the same stocks again, whatever method made them.
"""

import numpy as np

from popduck.demography import Rates, Rule
from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, MALE, MALE_SHARE, Floats, Ints, ratio
from popduck.demography.control import Areas
from popduck.demography.mortality import hazards
from popduck.demography.smallarea.migration import usual_childbearing
from popduck.engine import Fertility, Migration, Mortality, Problem, Stream
from popduck.engine.migration import NET
from popduck.engine.targets import Year

_FIRST_AGE_OF_DEATHS = 50
_NO_MOVES = Migration()


def retraced(
    stocks: Floats,
    births: Floats,
    deaths: Floats,
    mortality: Floats,
    fertility: Floats,
    babies: Floats | None = None,
    known: Migration = _NO_MOVES,
) -> Problem:
    """The problem that reproduces a projection.

    `stocks` is [year, territory, subgroup, sex, age], and `births` and `deaths` are [..., sex]. `mortality`
    and `fertility` give only the shapes by age. `known` has any moves between its territories and subgroups,
    as probabilities. Beyond those, a cohort that gained migrants gains as many again, and one that lost them
    loses the same proportion.
    """
    start, end, born = cohorts(stocks[:-1]), stocks[1:], births.sum(axis=(2, 3))
    women = (start + end)[..., FEMALE, :] / 2
    women[..., 0] = 0
    fertility = fertility * ratio(born, (fertility * women).sum(axis=(2, 3)), 1.0)[..., None, None]
    male_share = ratio(births[..., MALE].sum(axis=2), born, MALE_SHARE)[..., None]
    start[..., 0] = Rates(mortality, fertility, {}, male_share, babies).newborn(fertility * women)
    mortality = np.minimum(mortality * ratio(deaths, (mortality * start).sum(axis=-1), 1.0)[..., None], 1.0)
    net = end - start * (1 - mortality)
    for lead in range(len(net)) if known.streams or known.transitions else ():
        for flow in known.flows(Year(np.zeros(0), lead), stocks[lead]).values():
            if flow.route:
                net[lead] -= flow.route(flow.leaving * start[lead]) - flow.leaving * start[lead]
    rest = Stream(np.maximum(net, 0.0), leaving=ratio(np.maximum(-net, 0.0), start))
    return Problem(
        stocks[0],
        0,
        len(start),
        Mortality(hazards(mortality)),
        Fertility(fertility, male_share=male_share, babies=babies),
        Migration({NET: rest, **known.streams}, routes=known.routes, transitions=known.transitions),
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
