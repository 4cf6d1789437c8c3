"""Each year's probabilities of dying: a builder's, replaced by assumed tables, bent to targets, varied."""

from dataclasses import replace

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.database.projection.assumed import Schedules, Targets
from popduck.database.projection.controls import RunControl
from popduck.database.projection.job import Job
from popduck.database.projection.observed_rates import calibration, holder_index, mortality_by_holder
from popduck.demography import bend_mortality, cohort_mortality
from popduck.demography.arrays import Floats, ratio
from popduck.demography.lifetable import life_expectancies, rate_to_probability
from popduck.demography.mortality import close_probabilities, hazards
from popduck.errors import some

COMMON_TABLE = "common"
"""The scenario of `assumed_mortality` that a convergence hypothesis heads for, unless it names another."""


class Mortality:
    """The mortality of a job. Arrays are [territory, subgroup, sex, cohort age], and hold hazards."""

    def __init__(self, job: Job) -> None:
        self._job = job
        inherits = job.spec.mortality == "idescat" and isinstance(job.parent, RunControl)
        self._stated = {} if inherits else job.hypothesis("mortality")
        self._assumed = Schedules(job, "mortality", self._hazards)
        self.targets = None if self._stated.get("constant") else Targets.of(job, "life_expectancy")
        if inherits and isinstance(job.parent, RunControl):
            risks = np.minimum(job.parent.events(job, "deaths") / job.parent.events(job, "at_risk"), 1.0)
            self._built, self._holder = hazards(close_probabilities(risks, job.spec.open_age)), job.cells.area
        else:
            holders, self._built = mortality_by_holder(job, self._horizon_targets())
            self._holder = holder_index(job, "mortality", holders)
        self._calibration = calibration(job, "mortality")
        self._factor = job.path(self._stated.get("factor"), 1.0)
        self._convergence = job.path(self._stated.get("convergence"), 0.0)
        if self._stated.get("converge_to") and not self._stated.get("convergence"):
            self._convergence = job.path({str(job.spec.horizon - 1): 1.0}, 0.0)

    def at(self, lead: int, at_risk: Floats) -> Floats:
        """Probabilities of dying. `at_risk` weights the cells that meet a target together."""
        forces = self._central(0 if self._stated.get("constant") else lead)
        if self.targets:
            forces = forces * self._bend(self.targets, forces, at_risk, lead)
        if weight := min(self._convergence[lead], 1.0):
            forces = forces ** (1 - weight) * self._common() ** weight
        return np.asarray(-np.expm1(forces * -self._factor[lead]))

    def _central(self, lead: int) -> Floats:
        job, (whole, local) = self._job, self._calibration
        forces = self._built[self._holder, lead, None] * whole
        if not self._assumed.is_empty:
            rows, values = self._assumed.at(job.spec.base_year + lead)
            given = job.cells.rates(rows, values)
            own = job.cells.rates(rows, rows["is_own"].to_numpy()[:, None] * 1.0) == 1
            forces = np.where(np.isnan(given), forces, given * np.where(own, 1.0, local))
        if (lacking := np.isnan(forces[..., 0]).any(axis=(1, 2))).any():
            raise ValueError(
                f"no death rates for {some(job.cells.members['territory_id'].filter(pl.Series(lacking)))} in"
                f" {job.spec.base_year + lead}. Give them, or an ancestor, a `mortality` table or `deaths` by"
                f" age before {job.spec.base_year}, or `assumed_mortality` for both sexes from that year"
            )
        return np.asarray(forces)

    def _hazards(self, rows: pl.DataFrame) -> Floats:
        values = matrix(rows["by_age"])
        if not rows["by_cohort"][0]:
            return hazards(cohort_mortality(values, self._job.spec.open_age))
        risks = rate_to_probability(values) if rows["unit"][0] == "rate" else values
        return hazards(close_probabilities(risks, self._job.spec.open_age))

    def _bend(self, targets: Targets, forces: Floats, at_risk: Floats, lead: int) -> Floats:
        """The factor on each cell's hazards. A target for both sexes keeps the gap between them."""
        weights = (at_risk + 1e-9)[..., None, :] * np.eye(2)[:, :, None]
        present = targets.sum(weights)[..., 0] > 0
        pooled = ratio(targets.sum(-np.expm1(-forces)[..., None, :] * weights), targets.sum(weights), 1.0)
        now = life_expectancies(pooled)[0]
        level = (now * present).sum(axis=1) / np.maximum(present.sum(axis=1), 1)
        wanted = np.where(present, now + (targets.paths(level)[lead] - level)[:, None], np.nan)
        factor = ratio(hazards(bend_mortality(pooled, wanted)[..., 60]), hazards(pooled[..., 60]), 1.0)
        return np.diagonal(targets.back(factor, 1.0), axis1=2, axis2=3)[..., None]

    def _horizon_targets(self) -> Floats | None:
        """[territory, sex]: the last target given for each sex, which chooses INE's final model table."""
        if self.targets is None or (self.targets.group[..., 0] == self.targets.group[..., 1]).all():
            return None
        last = replace(self.targets).paths(self.targets.points["value"].list.first().to_numpy())[-1]
        return self.targets.back(last, np.nan)[:, 0]

    def _common(self) -> Floats:
        """[sex, age]: the user's common table, or else the longest-lived of the builder's at the horizon."""
        named = self._stated.get("converge_to")
        rows = self._job.tables["assumed_schedules"].filter(item="mortality", scenario=named or COMMON_TABLE)
        if rows.height:
            last = rows.filter(pl.col("year") == pl.col("year").max()).sort("territory_id")
            sexes = [last.filter(pl.col("sex").fill_null(sex) == sex).head(1) for sex in ("male", "female")]
            if all(part.height for part in sexes):
                return np.concatenate([self._hazards(part) for part in sexes])
        final = self._built[:-1, -1]
        if named or rows.height or not len(final):
            raise ValueError(
                f"assumed_mortality has no table for both sexes called {named or COMMON_TABLE!r}"
            )
        return np.asarray(final[life_expectancies(-np.expm1(-final))[0].argmax(axis=0), [0, 1]])
