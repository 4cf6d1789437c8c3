"""The engine's `Mortality` and `Fertility`: built rates, then assumed tables, then the scenario."""

from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.lists import matrix
from popduck.database.projection.assumed import AssumedTables, InForce, yearly
from popduck.database.projection.built_rates import BuiltRates, on_birth_basis
from popduck.database.projection.parents import Parent, RunParent
from popduck.demography import cohort_mortality
from popduck.demography.arrays import SEXES, Bools, Floats
from popduck.demography.lifetable import life_expectancies, rate_to_probability
from popduck.demography.mortality import close_probabilities, hazards
from popduck.engine import Fertility, Mortality, Target
from popduck.engine.builders import FERTILITY, MORTALITY
from popduck.engine.targets import Curves
from popduck.errors import some, suggest
from popduck.study import scenarios
from popduck.study.projections import Projection

COMMON_TABLE = "common"
"""The scenario of `assumed_mortality` that a convergence hypothesis heads for, unless it names another."""

_LACKING = {
    "mortality": "no death rates for {} in {}. Give them, or an ancestor, a `mortality` table or `deaths` by"
    " age before {}, or `assumed_mortality` for both sexes from that year",
    "fertility": "no birth rates for {} in {}. Give them, or an ancestor, a `fertility` table or `births` by"
    " mother's age before {}, or `assumed_fertility` from that year",
}
_PARTLY_LACKING = {
    "mortality": "no death rates for {} in {} in {}, though others there have them. Add their rows to"
    " `mortality`, `deaths` or `assumed_mortality`, whichever gives the others' rates",
    "fertility": "no birth rates for {} in {} in {}, though others there have them. Add their rows to"
    " `fertility`, `births` or `assumed_fertility`, whichever gives the others' rates",
}


def mortality(
    cells: Cells,
    spec: Projection,
    stated: scenarios.MortalityHypothesis,
    built: BuiltRates,
    assumed: AssumedTables,
    parent: Parent | None,
) -> Mortality:
    """The mortality of one block."""
    if MORTALITY[spec.mortality].from_parent and isinstance(parent, RunParent):
        deaths, at_risk = (
            parent.take(part, cells, spec) for part in (parent.result.deaths_by_age, parent.result.at_risk)
        )
        forces = hazards(close_probabilities(np.minimum(deaths / at_risk, 1.0), spec.open_age))[
            :, cells.area, None
        ]
    else:
        forces = built.of(cells)
    given = assumed.in_force("mortality", cells, spec, partial(_hazards, open_age=spec.open_age))
    forces, _ = _adjusted("mortality", forces, built, given, cells, spec)
    convergence = yearly(stated.convergence or {str(spec.horizon - 1): bool(stated.converge_to)}, 0, spec)
    target = None if stated.constant else assumed.target("life_expectancy", stated, cells, spec)
    return Mortality(
        forces[:1] if stated.constant else forces,
        _on_course(target, built, cells, spec) if target else None,
        _common_table(stated.converge_to, assumed.schedules, built, spec) if convergence.any() else None,
        convergence,
        yearly(stated.factor, 1, spec),
        np.column_stack([yearly(path, 0, spec) for path in (stated.change_male, stated.change_female)]),
    )


def fertility(
    cells: Cells,
    spec: Projection,
    stated: scenarios.FertilityHypothesis,
    built: BuiltRates,
    assumed: AssumedTables,
    parent: Parent | None,
) -> Fertility:
    """The fertility of one block."""

    def convert(rows: pl.DataFrame) -> Floats:
        return on_birth_basis(matrix(rows["by_age"]), rows["by_cohort"][0], spec)

    if FERTILITY[spec.fertility].from_parent and isinstance(parent, RunParent):
        births, women = (
            parent.take(part, cells, spec) for part in (parent.result.mothers, parent.result.women)
        )
        rates = on_birth_basis(births / women, parent.spec.birth_basis == "cohort", spec)[
            :, cells.area, None, None
        ]
    else:
        rates = built.of(cells)
    rates, is_built = _adjusted(
        "fertility", rates, built, assumed.in_force("fertility", cells, spec, convert), cells, spec
    )
    women_only = np.s_[: 1 if stated.constant else None, :, :, -1]
    is_held = stated.constant or stated.replacement
    return Fertility(
        rates=np.broadcast_to(rates, (len(rates), *cells.base.shape))[women_only],
        is_beta=is_built[women_only] if FERTILITY[spec.fertility].is_beta else None,
        variance=stated.variance,
        mean_age=None if is_held else assumed.target("mean_age_at_birth", stated, cells, spec),
        total=None if is_held else assumed.target("total_fertility", stated, cells, spec),
        mean_age_change=yearly(stated.mean_age_change, 0, spec),
        replacement=stated.replacement,
        converge_to=stated.converge_to,
        convergence=yearly(stated.convergence or {str(spec.horizon - 1): 1.0}, 0, spec),
        change=yearly(stated.change, 0, spec),
        factor=yearly(stated.factor, 1, spec),
        male_share=spec.male_shares,
        babies=_babies(spec.babies, cells.subgroups) if spec.babies else None,
    )


def _on_course(target: Target, built: BuiltRates, cells: Cells, spec: Projection) -> Target:
    """The target, to be reached along the builder's curve for each group's rates, if it has such curves."""
    if not (course := MORTALITY[spec.mortality].course):
        return target
    years, index = np.union1d(spec.steps, target.years), built.index(cells)
    curves = np.zeros((len(target.values), len(years)))
    for group, values in enumerate(target.values):
        for series in np.unique(index[(target.group == group) & (index >= 0)]):
            curves[group] += course(built.pasts[series], spec, years, values[~np.isnan(values)][-1])
    return replace(target, along=Curves(years, curves))


def _adjusted(
    component: str, rates: Floats, built: BuiltRates, given: InForce, cells: Cells, spec: Projection
) -> tuple[Floats, Bools]:
    """Calibrate `rates` [year, ...], and replace those that the user has `given`.

    Also returns where they were not replaced. A table that was assumed for an ancestor keeps the territory's
    own difference from its area.
    """
    whole, local = built.calibration(cells)
    rates, is_built = rates * whole, np.ones((1,) * rates.ndim, dtype=bool)
    if given:
        by_year = []
        for rows, values in given:
            is_own = cells.rates(rows, rows["is_own"].to_numpy()[:, None] * 1.0) == 1
            by_year.append(cells.rates(rows, values[rows["index"]]) * np.where(is_own, 1.0, local))
        years = np.arange(max(len(rates), len(given)))
        rates, users = (np.take(values, years, axis=0, mode="clip") for values in (rates, np.stack(by_year)))
        is_built = np.isnan(users)
        rates = np.where(is_built, rates, users)
    if (lacking := np.isnan(rates[..., 0])).any():
        lead = int(np.nonzero(lacking)[0][0])
        raise ValueError(_lack(component, lacking[lead], cells, spec.base_year + lead, spec.base_year))
    return rates, is_built


def _lack(component: str, lacking: Bools, cells: Cells, year: int, base_year: int) -> str:
    """Say who has no rates in the first territory of `lacking` [territory, subgroup, sex], and its like."""
    first = lacking[lacking.any(axis=(1, 2))][0]
    ids = some(cells.members["territory_id"].filter((lacking == first).all(axis=(1, 2))))
    if first.all():
        return _LACKING[component].format(ids, year, base_year)
    sexes, subgroups = first.any(axis=0), first.any(axis=1)
    who = [] if sexes.all() else [f"sex {SEXES[sexes.argmax()]!r}"]
    if not (who and subgroups.all()):
        who.append(f"subgroup {some(repr(name) for name in compress(cells.subgroups, subgroups))}")
    return _PARTLY_LACKING[component].format(" of ".join(who), ids, year)


def _hazards(rows: pl.DataFrame, open_age: int) -> Floats:
    values = matrix(rows["by_age"])
    if not rows["by_cohort"][0]:
        return hazards(cohort_mortality(values, open_age))
    risks = rate_to_probability(values) if rows["unit"][0] == "rate" else values
    return hazards(close_probabilities(risks, open_age))


def _common_table(named: str | None, schedules: pl.DataFrame, built: BuiltRates, spec: Projection) -> Floats:
    """Hazards [sex, age]: the user's common table, or else the builder's longest-lived at the horizon."""
    rows = schedules.filter(item="mortality", scenario=named or COMMON_TABLE)
    last = rows.filter(pl.col("year") == pl.col("year").max()).sort("territory_id")
    by_sex = [last.filter(pl.col("sex").fill_null(sex) == sex).head(1) for sex in SEXES]
    if all(part.height for part in by_sex):
        return np.concatenate([_hazards(part, spec.open_age) for part in by_sex])
    if named or rows.height or built.users.is_empty():
        raise ValueError(f"assumed_mortality has no table for both sexes called {named or COMMON_TABLE!r}")
    finals = (built.schedules[-1, built.users.filter(sex=sex)["index"].unique()] for sex in SEXES)
    return np.stack([final[life_expectancies(-np.expm1(-final))[0].argmax()] for final in finals])


def _babies(babies: dict[str, dict[str, float]], subgroups: tuple[str | None, ...]) -> Floats:
    """The share of babies that joins each subgroup [mother's subgroup, baby's subgroup]."""
    shares = np.eye(len(subgroups))
    for mother, split in babies.items():
        for name in (mother, *split):
            if name not in subgroups:
                nearest = suggest(name, filter(None, subgroups)).rstrip(".")
                raise ValueError(f"babies names {name!r}, which is not a subgroup of the base. {nearest}")
        shares[subgroups.index(mother)] = [split.get(str(name), 0.0) for name in subgroups]
    return shares
