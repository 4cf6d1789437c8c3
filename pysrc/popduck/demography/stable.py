"""Where constant rates lead (Lotka; Preston, Heuveline and Guillot 2001, chapter 7).

Net maternity is the daughters that a newborn girl will bear in each age group: L(x) f(x) for one birth,
with f(x) counting girls only.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import FEMALE, MALE_SHARE, Floats, floats, ratio


def intrinsic_rate(net_maternity: ArrayLike, ages: ArrayLike) -> Floats:
    """The real root of Lotka's equation, Σ exp(-r α) φ = 1; NaN where no daughters are born.

    `net_maternity` is φ [..., group], and `ages` are the groups' middles, α. The logarithm of the sum is
    convex and falls with r, so Newton's method reaches the root from any start.
    """
    phi, age = floats(net_maternity), floats(ages)
    bearing = phi.reshape(-1, len(age)).any(axis=0)
    phi, age = phi[..., bearing], age[bearing]
    rate = np.where(phi.sum(axis=-1) > 0, 0.0, np.nan)
    for _ in range(50):
        discounted = phi * np.exp(-rate[..., None] * age)
        total = discounted.sum(axis=-1)
        with np.errstate(divide="ignore", invalid="ignore"):
            change = np.log(total) * total / (discounted @ age)
        rate = rate + change
        if not np.any(np.abs(change) > 1e-10):
            break
    return floats(rate)


def lotka_approximations(net_maternity: ArrayLike, ages: ArrayLike) -> tuple[Floats, Floats]:
    """Lotka's first and second approximations to `intrinsic_rate` (Sáez, formulas 23 and 24).

    They are ln R0 / μ and (μ - √(μ² - 2 σ² ln R0)) / σ², with μ and σ² the mean and variance of age under
    φ. The second is worked in a form that also holds when σ² is 0.
    """
    phi, age = floats(net_maternity), floats(ages)
    net = phi.sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = phi @ age / net
        variance = phi @ age**2 / net - mean**2
        return np.log(net) / mean, 2 * np.log(net) / (mean + np.sqrt(mean**2 - 2 * variance * np.log(net)))


def stable_population(Lx: ArrayLike, rate: ArrayLike, ages: ArrayLike) -> Floats:
    """c(x) = exp(-r α) L(x) [..., group]: the people alive for each radix of births a year.

    `rate` is [...], and `ages` are the groups' middles. The birth rate is the radix over the sum.
    """
    return floats(floats(Lx) * np.exp(-floats(rate)[..., None] * floats(ages)))


def maternity_by_step(net_maternity: Floats) -> Floats:
    """Net maternity by whole steps since birth, from that by age group at the birth. [..., group]

    Half of what a cohort bears in an age group falls in each of the two steps that it takes to cross it.
    """
    by_step = net_maternity / 2
    by_step[..., 1:] += net_maternity[..., :-1] / 2
    return by_step


def reproductive_values(Lx: Floats, by_step: Floats, growth: ArrayLike = 0.0) -> Floats:
    """Girls that one woman [..., group] adds to the next births of the equivalent stable population.

    `Lx` is for one birth a step, `by_step` is net maternity by steps since birth, and `growth` [...] is
    the root of Lotka's equation per step. It is her discounted daughters to come, over the length of a
    generation. At replacement these are the weights in Preston and Guillot's formula for momentum.
    """
    steps = np.arange(by_step.shape[-1])
    discount = np.exp(-floats(growth)[..., None] * steps)
    discounted = by_step * discount
    to_come = np.zeros_like(discounted)
    to_come[..., :-1] = (np.cumsum(discounted[..., ::-1], axis=-1)[..., ::-1] / discount)[..., 1:]
    return ratio(ratio(to_come, Lx), (discounted @ steps)[..., None], np.nan)


@dataclass(frozen=True)
class StableEquivalent:
    """What any closed population comes to if these rates never change.

    The rates are [...]. `generation_length` is the years it takes to grow by `net_reproduction`, and
    `structure` [..., sex, age] has the stable shares. The weights [..., age] are what one woman adds to
    `size`, and to the final size behind `momentum`.
    """

    gross_reproduction: Floats
    net_reproduction: Floats
    intrinsic_growth_rate: Floats
    intrinsic_birth_rate: Floats
    intrinsic_death_rate: Floats
    generation_length: Floats
    structure: Floats
    size_weights: Floats
    momentum_weights: Floats

    def size(self, population: Floats) -> Floats:
        """The stable population that will in the long run be as large as this one [..., sex, age]."""
        return floats(np.vecdot(population[..., FEMALE, :], self.size_weights))

    def momentum(self, population: Floats) -> Floats:
        """Its final size over today's, were fertility scaled to replacement at once."""
        final = np.vecdot(population[..., FEMALE, :], self.momentum_weights)
        return ratio(final, population.sum(axis=(-2, -1)), np.nan)


def stable_equivalent(
    Lx: Floats, fertility: Floats, male_share: ArrayLike = MALE_SHARE, by_cohort: ArrayLike = False
) -> StableEquivalent:
    """The limit of the yearly `step` at constant rates with no migration, on single ages.

    `Lx` [..., sex, age] is for one birth. `fertility` [..., age] is by the mother's age at the birth, or
    `by_cohort` [...]. With no births, all but the reproduction rates are NaN.
    """
    girls = np.broadcast_to(1 - floats(male_share), fertility.shape[:-1])[..., None]
    born = np.stack([1 - girls, girls], axis=-2)
    years, daughters = Lx[..., FEMALE, :], girls * fertility
    by_step = np.where(
        np.asarray(by_cohort)[..., None],
        daughters * maternity_by_step(years),
        maternity_by_step(daughters * years),
    )
    steps = np.arange(by_step.shape[-1])
    net, rate = by_step.sum(axis=-1), intrinsic_rate(by_step, steps)

    # On 1 January, for one birth in the coming year. The open age keeps a share of its people each year.
    alive = born * stable_population(Lx, rate[..., None], steps + 1)
    kept = ratio(Lx[..., -1], Lx[..., -2:].sum(axis=-1))
    alive[..., -1] = ratio(alive[..., -2] * kept, np.exp(rate)[..., None] - kept, np.nan)
    total, stationary = (people.sum(axis=(-2, -1)) for people in (alive, born * Lx))
    birth_rate = 2 / (total * (1 + np.exp(rate)))

    replacement = ratio(by_step, net[..., None], np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        return StableEquivalent(
            gross_reproduction=daughters.sum(axis=-1),
            net_reproduction=net,
            intrinsic_growth_rate=rate,
            intrinsic_birth_rate=birth_rate,
            intrinsic_death_rate=birth_rate - rate,
            generation_length=np.where(np.abs(rate) > 1e-9, np.log(net) / rate, replacement @ steps),
            structure=alive / total[..., None, None],
            size_weights=reproductive_values(years, by_step, rate) * total[..., None] / girls,
            momentum_weights=reproductive_values(years, replacement) * stationary[..., None] / girls,
        )
