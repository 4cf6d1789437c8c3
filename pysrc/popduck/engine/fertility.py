"""What is assumed about births, and the birth rates that follow in each year."""

from dataclasses import dataclass

import numpy as np

from popduck.demography import bend_fertility, fertility_moments
from popduck.demography.arrays import FEMALE, MALE_SHARE, Bools, Floats, ratio
from popduck.demography.fertility import grown_as_beta, net_reproduction
from popduck.demography.lifetable import stationary_population
from popduck.engine.targets import Target, Year, always


@dataclass(frozen=True)
class Fertility:
    """`rates` [year, territory, subgroup, age] are births per woman, at the ages that the step's rule uses.

    In this order, they are: changed as a Beta curve changes where `is_beta`, with their own `variance` unless
    one is given; fitted to `mean_age` and `total`; made `mean_age_change` [year] years later; set to
    `replacement` level; moved by the share `convergence` [year] of the way to a total of `converge_to`;
    raised by `change` [year] children; and multiplied by `factor` [year]. A `fixed_total` [year, territory]
    that is not NaN stands in for all before the factor, which may also be [year, territory, 1, 1].
    `male_share` [year] and `babies` are as in `demography.Rates`.
    """

    rates: Floats
    is_beta: Bools | None = None
    variance: float | None = None
    mean_age: Target | None = None
    total: Target | None = None
    replacement: bool = False
    converge_to: float | None = None
    convergence: Floats = always(0.0)
    change: Floats = always(0.0)
    factor: Floats = always(1.0)
    male_share: Floats = always(MALE_SHARE)
    babies: Floats | None = None
    mean_age_change: Floats = always(0.0)
    fixed_total: Floats | None = None

    def birth_rates(self, year: Year, women: Floats, mortality: Floats, by_cohort: bool) -> Floats:
        """[territory, subgroup, age]. `women` weights the cells that meet a target together."""
        rates = year.of(self.rates)
        if self.is_beta is not None and (self.mean_age or self.variance):
            rates = np.where(year.of(self.is_beta), self._beta(year, rates, women, by_cohort), rates)
        for target in filter(None, (self.mean_age, self.total)):
            pooled = _pooled(target, rates, women)
            total, mean_age, _ = fertility_moments(pooled, by_cohort)
            if target is self.mean_age:
                fitted = bend_fertility(pooled, total, year.wanted(target, mean_age), by_cohort)
            else:
                fitted = bend_fertility(pooled, year.wanted(target, total))
            rates = rates * target.by_cell(ratio(fitted, pooled, 1.0), 1.0)[:, :, FEMALE]
        if later := year.of(self.mean_age_change):
            total, mean_age, _ = fertility_moments(rates, by_cohort)
            rates = bend_fertility(rates, total, mean_age + later, by_cohort)

        current = wanted = rates.sum(axis=-1, keepdims=True)
        if self.replacement:
            lived = stationary_population(mortality[:, :, -1])  # women's, or that of both sexes
            wanted = ratio(
                current, net_reproduction(rates, lived, year.of(self.male_share), by_cohort)[..., None]
            )
        if self.converge_to:
            wanted = wanted + min(year.of(self.convergence), 1.0) * (self.converge_to - wanted)
        wanted = np.maximum(wanted + year.of(self.change), 0.0)
        if self.fixed_total is not None:
            fixed = year.of(self.fixed_total)[:, None, None]
            wanted = np.where(np.isnan(fixed), wanted, fixed)
        return np.asarray(rates * ratio(wanted * year.of(self.factor), current))

    def _beta(self, year: Year, rates: Floats, women: Floats, by_cohort: bool) -> Floats:
        """`rates` with the growth of their Beta curves, whose mean age moves as its target moves."""
        shift = np.zeros(rates.shape[:-1])
        if target := self.mean_age:
            pooled = fertility_moments(_pooled(target, rates, women), by_cohort)[1]
            shift = shift + target.by_cell(year.wanted(target, pooled) - pooled, 0.0)[:, :, FEMALE]
        return grown_as_beta(rates + 0 * shift[..., None], shift, self.variance, by_cohort)


def _pooled(target: Target, rates: Floats, women: Floats) -> Floats:
    """The rates [group, age] of each group's women together."""
    weights = np.stack([np.zeros_like(women), women + 1e-9], axis=2)
    return ratio(target.by_group(weights * rates[:, :, None]), target.by_group(weights))
