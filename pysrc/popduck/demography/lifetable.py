"""Period life tables, single-age or abridged (Preston, Heuveline and Guillot 2001, chapter 3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from popduck.demography.arrays import Floats, floats, ratio
from popduck.demography.graduation import AGEING_RATE

# Coale and Demeny's years lived by those who die at 0 and at 1-4 (PHG table 3.3): intercept, slope on the
# infant death rate, and the value once that rate reaches 0.107.
_CHILD_YEARS = {
    "male": np.array([[0.045, 2.684, 0.330], [1.651, -2.816, 1.352]]),
    "female": np.array([[0.053, 2.800, 0.350], [1.522, -1.518, 1.361]]),
}
# The age at which the death rate reaches a half. It best fits the UN's life tables closed at ages 75 to 90.
HALF_WAY_AGE = 103


@dataclass(frozen=True)
class LifeTable:
    """The usual columns, each [..., age group]. The last group is open."""

    age: Floats
    mx: Floats
    ax: Floats
    qx: Floats
    lx: Floats
    dx: Floats
    Lx: Floats
    Tx: Floats
    ex: Floats

    def abridged(self, ages: ArrayLike | None = None) -> "LifeTable":
        """The same table in wider groups that begin at `ages`: 0, 1, 5, 10 and so on by default."""
        age = self.age[(self.age == 1) | (self.age % 5 == 0)] if ages is None else floats(ages)
        if not np.isin(age, self.age).all() or age[0] != self.age[0] or np.any(np.diff(age) <= 0):
            raise ValueError(f"{age.tolist()} must rise from the table's first age, through its own ages")
        first = np.searchsorted(self.age, age)
        lx, Tx, ex = self.lx[..., first], self.Tx[..., first], self.ex[..., first]
        dx, Lx = (np.add.reduceat(column, first, axis=-1) for column in (self.dx, self.Lx))
        width = np.append(np.diff(age), 0.0)
        ax = ratio(Lx - width * (lx - dx), dx, width / 2)
        qx = np.minimum(ratio(dx, lx, 1.0), 1.0)
        qx[..., -1] = 1.0
        return LifeTable(age, ratio(dx, Lx), ax, qx, lx, dx, Lx, Tx, ex)


def life_table(
    rates: ArrayLike | None = None,
    *,
    probabilities: ArrayLike | None = None,
    deaths: ArrayLike | None = None,
    population: ArrayLike | None = None,
    ages: ArrayLike | None = None,
    ax: ArrayLike | None = None,
    sex: str | None = None,
    radix: float = 100_000.0,
) -> LifeTable:
    """A table from death `rates`, `probabilities` of dying, or `deaths` and `population`. [..., age group]

    `ages` are the groups' first ages, single years from 0 by default. `ax`, the years lived in a group by
    those who die in it, defaults to Coale and Demeny's values for `sex` under age 5, and above to a
    constant hazard, tilted in wide groups by the slope of mortality (Greville). No probability passes 1.

    The last group is open and lives 1/m years. Given probabilities, one below 1 there is read as a yearly
    risk; at 1, it lives `ax` years, or else as long as the rise of mortality in the groups before implies.
    With no deaths in it, it takes the rate of the oldest group that has some, raised by ageing. For rates
    that end in a closed group, see `mortality_schedule`.
    """
    if deaths is not None and population is not None and rates is None:
        rates = _rates_of_counts(floats(deaths), floats(population))
    elif deaths is not None or population is not None:
        raise ValueError("give deaths and population together, and without rates")
    inputs = [floats(values) for values in (rates, probabilities) if values is not None]
    if len(inputs) != 1:
        raise ValueError("give either rates or probabilities, or else deaths and population")
    given = inputs[0]
    if not np.all(given >= 0) or (rates is None and np.any(given > 1)):
        raise ValueError("rates must be 0 or more, and probabilities between 0 and 1")
    age = floats(np.arange(given.shape[-1]) if ages is None else ages)
    width = np.append(np.diff(age), 1.0)
    if len(age) != given.shape[-1] or np.any(width <= 0):
        raise ValueError(f"ages must rise, and be as many as the {given.shape[-1]} groups: {age.tolist()}")
    if sex is not None and sex not in _CHILD_YEARS:
        raise ValueError(f"sex must be 'male', 'female' or None, not {sex!r}")

    if rates is None:
        mx, lived = _rates_from(given, age, width, ax, sex)
    else:
        mx = given
        lived = _years_lived(mx, age, width, sex) if ax is None else np.broadcast_to(floats(ax), mx.shape)
    mx = _with_open_rate(mx, age + (width - 1) / 2)
    with np.errstate(divide="ignore"):
        lived = np.minimum(lived, 1 / mx)
        lived[..., -1] = 1 / mx[..., -1]
    qx = np.ones_like(mx)
    qx[..., :-1] = np.minimum(width[:-1] * mx[..., :-1] / (1 + (width - lived)[..., :-1] * mx[..., :-1]), 1)

    lx = np.full_like(mx, radix)
    lx[..., 1:] *= np.cumprod(1 - qx[..., :-1], axis=-1)
    dx = lx * qx
    Lx = width * (lx - dx) + np.where(dx > 0, lived, 0.0) * dx
    Tx = np.cumsum(Lx[..., ::-1], axis=-1)[..., ::-1]
    return LifeTable(age, mx, lived, qx, lx, dx, Lx, Tx, ratio(Tx, lx))


def _rates_of_counts(deaths: Floats, population: Floats) -> Floats:
    """Where nobody was at risk, the rate is that of the nearest younger group."""
    if not (np.all(deaths >= 0) and np.all(population >= 0)):
        raise ValueError("deaths and population must be 0 or more")
    deaths, population = np.broadcast_arrays(deaths, population)
    nearest = np.maximum.accumulate(np.where(population > 0, np.arange(deaths.shape[-1]), 0), axis=-1)
    return np.take_along_axis(ratio(deaths, population), nearest, axis=-1)


def _with_open_rate(mx: Floats, middles: Floats) -> Floats:
    """An open group with no deaths would live for ever. Ageing alone takes no rate above 1."""
    if mx[..., -1].all():
        return mx
    oldest = len(middles) - 1 - np.argmax(mx[..., ::-1] > 0, axis=-1, keepdims=True)
    known = np.take_along_axis(mx, oldest, axis=-1)
    aged = np.minimum(known * np.exp(AGEING_RATE * (middles[-1] - middles[oldest])), np.maximum(known, 1))
    return np.append(mx[..., :-1], aged, axis=-1)


def _rates_from(
    qx: Floats, age: Floats, width: Floats, ax: ArrayLike | None, sex: str | None
) -> tuple[Floats, Floats]:
    """Death rates and years lived that give back `qx`; each depends on the other."""
    hazard = -np.log1p(-np.minimum(qx, 1 - 1e-12)) / width
    mx: Floats = hazard
    beyond = _rate_beyond(hazard[..., :-1], age) if ax is None and len(age) > 1 else None
    for _ in range(8 if ax is None else 1):
        lived = _years_lived(mx, age, width, sex) if ax is None else np.broadcast_to(floats(ax), qx.shape)
        mx = ratio(qx, width - (width - lived) * qx)
        certain = ratio(1.0, lived[..., -1]) if beyond is None else beyond
        mx[..., -1] = np.where(qx[..., -1] < 1 - 1e-9, hazard[..., -1], certain)
    return mx, lived


def _rate_beyond(hazard: Floats, age: Floats) -> Floats:
    """The death rate of the open group at `age[-1]`, from the hazards [..., group] of the closed ones.

    Populations differ less and less with age (Coale and Kisker 1990). So the last hazard is carried along a
    logistic curve that is half way to its ceiling at `HALF_WAY_AGE`, at a slope that human populations show.
    """
    middle = (age[-2] + age[-1]) / 2
    ceiling = np.maximum(1.25 * hazard[..., -1:], 1.0)
    share = np.clip(hazard[..., -1:] / ceiling, 1e-9, 0.99)
    logit = np.log(share / (1 - share))
    slope = np.clip(-logit / max(HALF_WAY_AGE - middle, 1), 0.07, 0.16)
    years = np.arange(0.125, 130 - min(age[-1], 100), 0.25)
    later = ceiling / (1 + np.exp(-logit - slope * (years + age[-1] - middle))) / 4
    lived = (np.exp(later - np.cumsum(later, axis=-1)) * -np.expm1(-later) / later).sum(axis=-1) / 4
    return floats(1 / lived)


def _years_lived(mx: Floats, age: Floats, width: Floats, sex: str | None) -> Floats:
    risk = np.clip(width * mx, 1e-6, 500)
    lived = width * (1 / risk - 1 / np.expm1(risk))
    if len(age) > 2 and np.any(width > 1):
        slope = np.gradient(np.log(np.maximum(mx, 1e-9)), age + width / 2, axis=-1)
        lived += np.clip(slope, -0.15, 0.15) * (np.minimum(width, 10) ** 2 - 1) / 12
    rule = _CHILD_YEARS[sex] if sex else (_CHILD_YEARS["male"] + _CHILD_YEARS["female"]) / 2
    for group, bounds in enumerate(([0, 1], [0, 1, 5])):
        if age[: len(bounds)].tolist() == bounds:
            intercept, gradient, limit = rule[group]
            lived[..., group] = np.where(mx[..., 0] < 0.107, intercept + gradient * mx[..., 0], limit)
    return floats(np.maximum(lived, 1e-3))


def cohort_probabilities(Lx: Floats, radix: float = 1.0, width: float = 1.0) -> Floats:
    """Each cohort's probability of dying within one step of `width` years, from L(x) [..., age].

    q = 1 - L(x) / A, where A is the births of the step for the newborn, L(x-1) in general, and
    L(w-1) + L(w) for the open age. The stationary population L(x) comes out of the step unchanged.
    """
    before = np.empty_like(Lx)
    before[..., 0] = radix * width
    before[..., 1:] = Lx[..., :-1]
    before[..., -1] += Lx[..., -1]
    return floats(np.clip(np.nan_to_num(1 - ratio(Lx, before)), 0.0, 1.0))


def stationary_population(probabilities: Floats) -> Floats:
    """L(x) for one birth a year: the inverse of `cohort_probabilities`. [..., age]"""
    Lx = 1.0 - probabilities
    np.cumprod(Lx, axis=-1, out=Lx)
    Lx[..., -1] = ratio(Lx[..., -1], probabilities[..., -1], np.where(Lx[..., -1] > 0, np.inf, 0.0))
    return floats(Lx)


def survivors(Lx: Floats) -> Floats:
    """l(x) [..., age] for one birth, from L(x) by single ages, which is all that cohort rates fix.

    The hazard at each birthday is read from the fall of L(x) across it, and taken to change in a straight
    line. At the first birthday and the last, where one neighbour is unlike the other, it is extrapolated.
    """
    inner = np.log(np.maximum(ratio(Lx[..., 1:-2], Lx[..., 2:-1], 1.0), 1.0))
    first = inner[..., :1] * np.clip(ratio(inner[..., :1], inner[..., 1:2], 1.0), 1, 2) ** 0.75
    hazard = np.clip(
        np.concatenate([first, inner, inner[..., -1:] * np.exp(AGEING_RATE)], axis=-1), 1e-12, 50
    )
    slope = np.gradient(hazard, axis=-1)
    lx = np.ones_like(Lx)
    lx[..., 1:] = Lx[..., :-1] * hazard / np.expm1(hazard) * np.exp(slope / 6)
    lx[..., 1] *= ratio(Lx[..., 1], Lx[..., 0]) * np.exp(hazard[..., 0])  # from L(1), not L(0)
    lx[..., 1:] = np.minimum(lx[..., 1:], Lx[..., :-1])
    lx[..., :-1] = np.maximum(lx[..., :-1], Lx[..., :-1])
    return lx


def by_age_at_death(deaths: Floats, risks: Floats, population: Floats) -> Floats:
    """A cohort's `deaths` [..., sex, age] split between the two ages that it has in the year.

    `risks` are the cohorts' probabilities of dying, and `population` is by age on 1 January. About half die
    before their birthday. But infants mostly die in their first weeks, and most of the open group is older.
    """
    before = deaths / (1 + np.sqrt(np.maximum(1 - risks, 0.0)))
    intercept, gradient, limit = np.stack([_CHILD_YEARS[sex][0] for sex in ("male", "female")], axis=1)
    newborn, lived = np.minimum(risks[..., 0], 0.5), intercept
    for _ in range(5):  # the years that infants live before they die, and their death rate, fix each other
        lived = np.minimum(intercept + gradient * newborn / (1 - lived) / (1 - newborn), limit)
    before[..., 0], before[..., 1] = 0.0, population[..., 0] * newborn / (1 - newborn) * lived / (1 - lived)
    last = np.maximum(1 - risks[..., -2], 0.0) ** (np.exp(AGEING_RATE / 2) / 2)
    before[..., -1] = population[..., -2] * (1 - last)
    before = np.minimum(before, deaths)
    return floats(deaths + np.diff(before, append=0.0))


def life_expectancies(probabilities: Floats) -> tuple[Floats, Floats]:
    """Life expectancy at 0 and at 65, from cohort probabilities [..., age]."""
    Lx = stationary_population(probabilities)
    after_65 = Lx[..., 65:].sum(axis=-1)
    return Lx[..., :65].sum(axis=-1) + after_65, ratio(after_65, (Lx[..., 64] + Lx[..., 65]) / 2, np.nan)


def rate_to_probability(rate: Floats) -> Floats:
    """The share of a cohort that a rate on its mid-year size removes."""
    return np.minimum(rate / (1 + rate / 2), 1.0)


def probability_to_rate(probability: Floats) -> Floats:
    """The rate on a cohort's mid-year size that removes this share of it."""
    return probability / (1 - probability / 2)
