"""Populations on days other than 1 January, and between two censuses.

Within a year people are followed as cohorts: 0 is those born in it, and c is those aged c - 1 on 1 January.
So there is one cohort more than there are ages. Birthdays are taken to be spread evenly over the year.
"""

import numpy as np

from popduck.demography.arrays import Floats, ratio


def cohorts_on(population: Floats, elapsed: float) -> Floats:
    """Cohorts from ages counted when the share `elapsed` of the year had passed. [..., age]"""
    cohorts = np.zeros((*population.shape[:-1], population.shape[-1] + 1))
    cohorts[..., :-1] = elapsed * population
    cohorts[..., 1:] += (1 - elapsed) * population
    return cohorts


def ages_on(cohorts: Floats, elapsed: float) -> Floats:
    """Ages from cohorts. On 1 July (IGE, 2020 addendum), with Q by age in January:

    P(x) = Q(x-1) / 2 + Q(x) / 2,   P(0) = Q(newborn) + Q(0) / 2,   P(100+) = Q(99) / 2 + Q(100+).
    """
    ages = elapsed * cohorts[..., :-1] + (1 - elapsed) * cohorts[..., 1:]
    ages[..., 0] += (1 - elapsed) * cohorts[..., 0]
    ages[..., -1] += elapsed * cohorts[..., -1]
    return ages


def intercensal_change(estimate: Floats, error: Floats, before: int, interval: Floats) -> Floats:
    """What to add to `estimate` [territory, sex, age], on the 1 January `before` years ahead of a census.

    `error` is the census less its estimate, and `interval` [territory] the years since the last census. Each
    cohort's error is taken to have built up evenly since then, or since its birth. The cohorts that the
    census finds in the open age share its error by their size.
    """
    ages = estimate.shape[-1]
    at_census = np.minimum(np.arange(ages) + before, ages - 1)
    own = error[..., at_census]
    oldest = estimate[..., at_census == ages - 1]
    own[..., at_census == ages - 1] *= ratio(oldest, oldest.sum(axis=-1, keepdims=True))
    span = np.minimum(interval[:, None, None], np.arange(ages) + before + 0.5)
    return np.maximum(own * np.maximum(1 - ratio(before, span, 1.0), 0.0), -estimate)
