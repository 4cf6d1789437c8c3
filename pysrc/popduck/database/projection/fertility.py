"""Each year's birth rates: a builder's, replaced by assumed tables, bent to targets, varied."""

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.database.projection.assumed import Schedules, Targets
from popduck.database.projection.controls import RunControl
from popduck.database.projection.job import Job
from popduck.database.projection.observed_rates import built_fertility, calibration, on_birth_basis
from popduck.demography import bend_fertility, beta_schedule, fertility_moments
from popduck.demography.arrays import FEMALE, Floats, ratio
from popduck.demography.fertility import net_reproduction
from popduck.demography.lifetable import stationary_population
from popduck.errors import some


class Fertility:
    """The fertility of a job. Arrays are [territory, subgroup, age], the age being the step's birth basis."""

    def __init__(self, job: Job) -> None:
        self._job, self._by_cohort = job, job.spec.birth_basis == "cohort"
        inherits = job.spec.fertility == "idescat" and isinstance(job.parent, RunControl)
        self._stated = {} if inherits else job.hypothesis("fertility")
        self._assumed = Schedules(job, "fertility", self._convert)
        self._built = built_fertility(job)
        self._whole, self._local = (part[:, :, FEMALE] for part in calibration(job, "fertility"))
        held = self._stated.get("constant") or self._stated.get("replacement")
        self._level, self._timing = (
            None if held else Targets.of(job, measure) for measure in ("total_fertility", "mean_age_at_birth")
        )
        self.has_targets = bool(self._level or self._timing)
        self._change, self._factor = (
            job.path(self._stated.get("change"), 0),
            job.path(self._stated.get("factor"), 1),
        )
        self._convergence = job.path(self._stated.get("convergence") or {str(job.spec.horizon - 1): 1.0}, 0)

    def at(self, lead: int, women: Floats, mortality: Floats) -> Floats:
        """Births per woman. `women` weights the cells that meet a target together."""
        stated = self._stated
        rates, is_built = self._central(0 if stated.get("constant") else lead)
        if self._job.spec.fertility == "ine":
            rates = np.where(is_built, self._beta(rates, women, lead), rates)
        if self._timing:
            rates = self._bend(self._timing, rates, women, lead)
        if self._level:
            rates = self._bend(self._level, rates, women, lead)

        now = wanted = rates.sum(axis=-1, keepdims=True)
        if stated.get("replacement"):
            lived = stationary_population(mortality[:, :, FEMALE])
            daughters = net_reproduction(rates, lived, self._job.setting.male_share, self._by_cohort)
            wanted = ratio(now, daughters[..., None])
        if goal := stated.get("converge_to"):
            wanted = wanted + min(self._convergence[lead], 1.0) * (goal - wanted)
        return rates * ratio(np.maximum(wanted + self._change[lead], 0.0) * self._factor[lead], now)

    def _central(self, lead: int) -> tuple[Floats, Floats]:
        """The rates before targets, and where they are the builder's."""
        job = self._job
        rates, is_built = self._built(lead) * self._whole, np.ones(1)
        if not self._assumed.is_empty:
            rows, values = self._assumed.at(job.spec.base_year + lead)
            given = job.cells.rates(rows, values)[:, :, FEMALE]
            own = job.cells.rates(rows, rows["is_own"].to_numpy()[:, None] * 1.0)[:, :, FEMALE] == 1
            is_built = np.isnan(given)
            rates = np.where(is_built, rates, given * np.where(own, 1.0, self._local))
        if (lacking := np.isnan(rates[..., 30]).any(axis=1)).any():
            raise ValueError(
                f"no birth rates for {some(job.cells.members['territory_id'].filter(pl.Series(lacking)))} in"
                f" {job.spec.base_year + lead}. Give them, or an ancestor, a `fertility` table or `births` by"
                f" mother's age before {job.spec.base_year}, or `assumed_fertility` from that year"
            )
        return rates, is_built

    def _convert(self, rows: pl.DataFrame) -> Floats:
        return on_birth_basis(self._job, matrix(rows["by_age"]), rows["by_cohort"][0])

    def _pooled(self, targets: Targets, rates: Floats, women: Floats) -> Floats:
        """[group, age]"""
        weights = np.stack([np.zeros_like(women), women + 1e-9], axis=2)
        return ratio(targets.sum(weights * rates[:, :, None]), targets.sum(weights))

    def _bend(self, targets: Targets, rates: Floats, women: Floats, lead: int) -> Floats:
        pooled = self._pooled(targets, rates, women)
        total, mean_age, _ = fertility_moments(pooled, self._by_cohort)
        if targets is self._timing:
            bent = bend_fertility(pooled, total, targets.paths(mean_age)[lead], self._by_cohort)
        else:
            bent = bend_fertility(pooled, targets.paths(total)[lead])
        return rates * targets.back(ratio(bent, pooled, 1.0), 1.0)[:, :, FEMALE]

    def _beta(self, rates: Floats, women: Floats, lead: int) -> Floats:
        """INE's Beta curve, with the variance held and the mean age moved as its target moves."""
        total, mean_age, variance = fertility_moments(np.nan_to_num(rates), self._by_cohort)
        if self._timing:
            pooled = fertility_moments(self._pooled(self._timing, rates, women), self._by_cohort)[1]
            mean_age = (
                mean_age + self._timing.back(self._timing.paths(pooled)[lead] - pooled, 0.0)[:, :, FEMALE]
            )
        # Whole ages add 1/12 to a variance, and taking cohorts adds 1/4 more.
        variance = variance - (1 / 3 if self._by_cohort else 1 / 12)
        if (stated := self._stated.get("variance")) is not None:
            variance = np.full_like(variance, stated)
        fertile, curves = total > 0, np.zeros((*rates.shape[:-1], 101))
        curves[fertile] = beta_schedule(total[fertile], mean_age[fertile], variance[fertile])
        return on_birth_basis(self._job, curves, by_cohort=False)
