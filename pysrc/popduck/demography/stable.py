"""Where constant rates lead (Lotka; Preston, Heuveline and Guillot 2001, chapter 7).

Net maternity is the daughters that a newborn girl will bear in each age group: L(x) f(x) for one birth,
with f(x) counting girls only.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import FEMALE, Floats, floats, ratio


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


def equivalent_births(women: Floats, Lx: Floats, by_step: Floats, growth: ArrayLike = 0.0) -> Floats:
    """Girls born in the coming step to the stable population that `women` [..., group] will grow into.

    `Lx` is for one birth a step, `by_step` is net maternity by steps since birth, and `growth` [...] is
    the root of Lotka's equation per step. This is the women's total reproductive value over the length of
    a generation (Keyfitz). At replacement it is Preston and Guillot's formula for momentum.
    """
    steps = np.arange(by_step.shape[-1])
    discount = np.exp(-floats(growth)[..., None] * steps)
    to_come = np.cumsum((by_step * discount)[..., ::-1], axis=-1)[..., ::-1]
    value = (ratio(women, Lx)[..., :-1] * (to_come / discount)[..., 1:]).sum(axis=-1)
    return ratio(value, (by_step * discount) @ steps, np.nan)


@dataclass(frozen=True)
class StableEquivalent:
    """What a closed population comes to if its rates never change. Each is [...], but for `structure`.

    `structure` [..., sex, age] has the stable shares, and `size` is the stable population that would in
    the long run be as large as the real one. `momentum` is the final size over today's, were fertility
    scaled to replacement at once. `generation_length` is the years it takes to grow by `net_reproduction`.
    """

    gross_reproduction: Floats
    net_reproduction: Floats
    intrinsic_growth_rate: Floats
    intrinsic_birth_rate: Floats
    intrinsic_death_rate: Floats
    generation_length: Floats
    structure: Floats
    size: Floats
    momentum: Floats


def stable_equivalent(
    population: Floats,
    Lx: Floats,
    fertility: Floats,
    male_share: ArrayLike = 105 / 205,
    by_cohort: ArrayLike = False,
) -> StableEquivalent:
    """The limit of the yearly `step` at constant rates with no migration, on single ages.

    `population` and `Lx`, for one birth, are [..., sex, age]. `fertility` [..., age] is by the mother's
    age at the birth, or `by_cohort` [...]. Whatever needs the population is NaN where it is.
    """
    girls = np.broadcast_to(1 - floats(male_share), fertility.shape[:-1])
    born = np.stack([1 - girls, girls], axis=-1)
    women, years = population[..., FEMALE, :], Lx[..., FEMALE, :]
    daughters = girls[..., None] * fertility
    by_step = np.where(
        np.asarray(by_cohort)[..., None],
        daughters * maternity_by_step(years),
        maternity_by_step(daughters * years),
    )
    steps = np.arange(by_step.shape[-1])
    net, rate = by_step.sum(axis=-1), intrinsic_rate(by_step, steps)

    # On 1 January, for one birth in the coming year. The open age keeps a share of its people each year.
    alive = born[..., None] * stable_population(Lx, rate[..., None], steps + 1)
    kept = ratio(Lx[..., -1], Lx[..., -2:].sum(axis=-1))
    alive[..., -1] = ratio(alive[..., -2] * kept, np.exp(rate)[..., None] - kept, np.nan)
    total = alive.sum(axis=(-2, -1))
    birth_rate = 2 / (total * (1 + np.exp(rate)))

    at_replacement = equivalent_births(women, years, ratio(by_step, net[..., None], np.nan))
    final = at_replacement / girls * (born * Lx.sum(axis=-1)).sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        generation = np.where(np.abs(rate) > 1e-9, np.log(net) / rate, by_step @ steps / net)
    return StableEquivalent(
        gross_reproduction=daughters.sum(axis=-1),
        net_reproduction=net,
        intrinsic_growth_rate=rate,
        intrinsic_birth_rate=birth_rate,
        intrinsic_death_rate=birth_rate - rate,
        generation_length=generation,
        structure=alive / total[..., None, None],
        size=equivalent_births(women, years, by_step, rate) / girls * total,
        momentum=ratio(final, population.sum(axis=(-2, -1)), np.nan),
    )
