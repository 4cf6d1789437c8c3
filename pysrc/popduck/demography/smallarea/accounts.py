"""Births, deaths and migration read from two stocks, for studies that have no rates at all."""

import numpy as np

from popduck.demography.ages import cohorts
from popduck.demography.arrays import FEMALE, Floats, ratio, shares
from popduck.demography.control import Areas
from popduck.demography.smallarea.migration import usual_childbearing
from popduck.demography.step import Account

FIRST_AGE_OF_DEATHS = 50


def implied_account(population: Floats, end: Floats, areas: Areas, flow: str) -> Account:
    """The year from `population` to `end`, both [territory, subgroup, sex, age].

    Births are the infants at its end. Deaths are what the area's cohorts lose from 50 on, where few people
    move. The rest is net migration, under the name `flow`.
    """
    start = cohorts(population)
    start[..., 0] = end[..., 0]
    lost = np.maximum(1 - ratio(areas.sum(end), areas.sum(start), 1.0), 0)
    lost[..., :FIRST_AGE_OF_DEATHS] = 0
    deaths = start * areas.back(lost)
    net, nobody = end - start + deaths, np.zeros_like(end[..., :1])
    women = (start + end)[:, :, FEMALE] / 2
    births = start[..., 0].sum(axis=-1, keepdims=True)
    mothers = births * shares((women + 1e-9) * usual_childbearing(end.shape[-1]))
    moves = {flow: np.maximum(net, 0)}, {flow: np.maximum(-net, 0)}
    return Account(start, end, deaths, *moves, unmet=nobody, adjustment=nobody, mothers=mothers, women=women)
