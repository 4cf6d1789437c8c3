"""The builders of mortality and fertility: what the observed rates, or a parent's, imply for each year."""

from collections.abc import Callable

import numpy as np
import polars as pl

from popduck.database.families import single_age_tables
from popduck.database.lists import matrix
from popduck.database.projection.controls import RunControl
from popduck.database.projection.job import Job
from popduck.demography import bend_mortality, cohort_mortality, life_table, model_rates, trends
from popduck.demography.ages import cohort_rates, event_rates
from popduck.demography.arrays import FEMALE, OLDEST_AGE, SEXES, Floats, Ints
from popduck.demography.fertility import END_AGE, FIRST_AGE
from popduck.demography.mortality import hazards

_LOGISTIC_YEARS = 30
"""How far back INE's curve of life expectancy is fitted."""


def holder_index(job: Job, component: str, holders: list[str]) -> Ints:
    """[territory]: where in `holders` each one's source of rates is; one past the end if it has none."""
    holder = job.cells.column(job.tables["rate_sources"].filter(component=component), "holder_id")
    return (
        holder.replace_strict(holders, range(len(holders)), default=len(holders)).to_numpy().astype(np.int64)
    )


def calibration(job: Job, component: str) -> tuple[Floats, Floats]:
    """[territory, subgroup, sex, 1]: the factor on the holder's rates, and the part of it that is the
    territory's own difference from its area, which also applies to a table assumed for an ancestor.
    """
    cells, builder = job.cells, getattr(job.spec, component)
    if component == "fertility" and builder == "idescat":
        rows = job.tables["idescat_differentials"].with_columns(area_factor=1.0, sex=None)
    else:
        rows = job.tables["calibrations"].filter(
            pl.lit(builder not in ("idescat", "ieex")), component=component
        )
    if builder in ("ine", "ine-2016"):  # a territory's own rates are taken as they are
        own = job.tables["rate_sources"].filter(
            pl.col("holder_id") == pl.col("territory_id"), component=component
        )
        rows = rows.join(own, on="territory_id", how="anti")
    rows = cells.own(rows.with_columns(subgroup=None))
    factors = cells.rates(rows, rows.select("area_factor", "differential").to_numpy(), missing=1.0)[:, :1]
    return factors.prod(axis=-1, keepdims=True), factors[..., 1:]


def mortality_by_holder(job: Job, horizon_targets: Floats | None) -> tuple[list[str], Floats]:
    """The territories that hold death rates, and their hazards [holder, year, sex, cohort age].

    A last row of NaN serves those with no holder. `horizon_targets` is [territory, sex].
    """
    spec = job.spec
    holders = job.tables["rate_sources"].filter(component="mortality")["holder_id"].unique().sort().to_list()
    aims = np.full((len(holders) + 1, 2), np.nan)
    if aimed := horizon_targets is not None and spec.mortality == "ine" and spec.model_family is not None:
        aims[holder_index(job, "mortality", holders)] = horizon_targets

    def build() -> Floats:
        built = np.full((len(holders) + 1, len(job.years), 2, spec.open_age + 1), np.nan)
        is_ine = spec.mortality in ("ine", "ine-2016")
        table = (
            job.tables["schedules"].filter(component="mortality")
            if is_ine
            else job.tables["fitted_mortality"]
        )
        rows = table.filter(
            pl.col("territory_id").is_in(holders), (pl.col("year") >= spec.base_year) | is_ine
        )
        for (holder, sex), series in rows.sort("year").group_by("territory_id", "sex"):
            at, years, rates = (
                (holders.index(holder), SEXES.index(sex)),
                series["year"].to_numpy() * 1.0,
                matrix(series["rates"]),
            )
            if spec.mortality == "ine":
                risks = _logistic(job, years, rates, sex, aims[at])
            else:
                rates = trends.exponential_mortality(years, rates, job.years, sex) if is_ine else rates
                risks = cohort_mortality(rates, spec.open_age)
            built[at[0], :, at[1]] = hazards(risks)
        return built

    return holders, build() if aimed else job.setting.once("mortality", build)


def _logistic(job: Job, years: Floats, rates: Floats, sex: str, aim: float) -> Floats:
    """INE since 2018: a logistic life expectancy, on a pattern that runs from the last table to a model's."""
    spec, recent = job.spec, years > years[-1] - _LOGISTIC_YEARS
    observed = life_table(rates[recent], sex=sex).ex[:, 0]
    limit = dict[str, float](spec.life_expectancy_limit.items()).get(sex)
    path = trends.logistic_life_expectancy(years[recent], observed, job.years, trends.FADE_YEARS[sex], limit)
    risks = np.repeat(cohort_mortality(trends.smoothed_rates(rates[-1:]), spec.open_age), len(path), axis=0)
    if spec.model_family is not None:
        family = single_age_tables(job.tables["model_life_tables"], spec.model_family, sex)
        final = cohort_mortality(model_rates(family, path[-1] if np.isnan(aim) else aim, sex), spec.open_age)
        risks += (final - risks) * ((job.years - years[-1]) / (job.years[-1] - years[-1] + 1e-9))[:, None]
    return bend_mortality(risks, path)


def on_birth_basis(job: Job, rates: Floats, by_cohort: bool) -> Floats:
    """Birth rates [..., age] by the age that the job's step uses."""
    if by_cohort != (job.spec.birth_basis == "cohort"):
        rates = event_rates(rates) if by_cohort else cohort_rates(rates)
    return rates[..., : job.cells.ages]


def built_fertility(job: Job) -> Callable[[int], Floats]:
    """The builder's rates [territory, subgroup, age] for each year after the base, NaN where it has none."""
    cells, builder, parent = job.cells, job.spec.fertility, job.parent
    if builder == "idescat" and isinstance(parent, RunControl):
        theirs = parent.events(job, "mothers") / parent.events(job, "women")
        inherited = on_birth_basis(job, theirs, parent.spec.birth_basis == "cohort")
        return lambda lead: inherited[cells.area, lead]
    if builder == "ieex":
        age, general = (
            np.arange(OLDEST_AGE + 1),
            cells.column(job.tables["ieex_rates"], "general_fertility_rate"),
        )
        flat = general.to_numpy()[:, None, None] * on_birth_basis(
            job, 1.0 * ((age >= FIRST_AGE) & (age < END_AGE)), False
        )
        return lambda _: flat

    held, by_year = job.setting.once("fertility", lambda: _fertility_by_holder(job))
    rows = cells.own(job.tables["rate_sources"].filter(component="fertility")).join(held, on="holder_id")
    index = cells.rates(rows, rows["index"].to_numpy()[:, None] * 1.0, missing=-1)[:, :, FEMALE, 0].astype(
        int
    )
    return lambda lead: by_year[index, lead]


def _fertility_by_holder(job: Job) -> tuple[pl.DataFrame, Floats]:
    """Each holder and subgroup with its `index` in rates [index, year, age], whose last row is NaN."""
    builder, holders = (
        job.spec.fertility,
        job.tables["rate_sources"].filter(component="fertility")["holder_id"],
    )
    if builder in ("ine", "ine-2016"):
        table = job.tables["schedules"].filter(component="fertility").sort("year")
    else:
        table = job.tables["recent_fertility"].with_columns(year=0)
    series = (
        table.filter(pl.col("territory_id").is_in(holders.implode()))
        .group_by(holder_id="territory_id", subgroup="subgroup")
        .agg("year", "rates")
        .with_row_index()
    )
    built = np.full((series.height + 1, len(job.years), OLDEST_AGE + 1), np.nan)
    if builder == "ine-2016":
        for index, (years, rates) in enumerate(zip(series["year"], series["rates"], strict=True)):
            built[index] = trends.logarithmic_fertility(years.to_numpy() * 1.0, matrix(rates), job.years)
    else:
        built[:-1] = matrix(series["rates"].list.last())[:, None]
    return series.select("index", "holder_id", "subgroup", sex=None), on_birth_basis(job, built, False)
