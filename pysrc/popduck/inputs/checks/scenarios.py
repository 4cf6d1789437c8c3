"""Whether each scenario is defined, and its targets can be met."""

from collections.abc import Iterator

import polars as pl

from popduck.demography.fertility import END_AGE, FIRST_AGE
from popduck.engine.builders import FERTILITY
from popduck.errors import Fault, some, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.checks.keys import honoured
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.inputs.scenarios import Scenarios
from popduck.study import Study
from popduck.study.scenarios import COMPONENTS, TARGETS

_IMPOSSIBLE = "a {measure} of {value:g} cannot be met: it must be from {limits[0]} to {limits[1]}."


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Names, then values."""
    scenarios = Scenarios(study, inputs)
    for name in study.scenarios:
        for component in COMPONENTS:
            try:
                scenarios.resolve(name, component)
            except ValueError as error:
                yield study.problem(f"scenarios.{name}.{component}", str(error))

    for name, spec in study.projections.items():
        known, parent = scenarios.known, spec.parent
        for _ in study.projections:  # a scenario may be only the name of a published control's
            parent = study.projections[parent].parent if parent in study.projections else parent
        known |= set(inputs.published(parent)["scenario"].unique())
        for scenario in spec.scenarios:
            place = f"projections.{name}.scenarios"
            if scenario not in known:
                yield study.problem(place, f"no scenario is called {scenario!r}. {suggest(scenario, known)}")
            elif scenario not in study.scenarios:
                try:
                    for component in COMPONENTS:
                        scenarios.resolve(scenario, component)
                except ValueError as error:
                    yield study.problem(place, str(error))
    yield from _hypotheses(study)
    yield from _levels(levels := inputs.tables["assumed_levels"])
    first = min((spec.base_year for spec in study.projections.values()), default=0)
    last = pl.max("year").over("territory_id", "scenario", "measure")
    past = levels.filter(~pl.col("measure").is_in(list(TARGETS)), last <= first)
    yield from problems_in(
        past, "a target for {measure} must be for a year after the base, {year}.", year=first
    )
    measures = {*TARGETS, "population", *inputs.derived_measures}
    for row in levels.filter(~pl.col("measure").is_in(measures)).unique("measure", keep="first").to_dicts():
        nearest = suggest(row["measure"], measures)
        cause = f"{row['measure']!r} is no measure, here or in derived_rates. {nearest}"
        yield Fault(row["file"], row["place"], cause)


def _hypotheses(study: Study) -> Iterator[Fault]:
    for component, named in study.hypotheses.model_dump(exclude_unset=True).items():
        for name, stated in named.items():
            place = f"hypotheses.{component}.{name}"
            for key, path in stated.items():
                target = TARGETS.get(key.removesuffix("_male").removesuffix("_female"))
                for value in path.values() if isinstance(path, dict) else ():
                    if target and not target.limits[0] <= value <= target.limits[1]:
                        cause = _IMPOSSIBLE.format(measure=key, value=value, limits=target.limits)
                        yield study.problem(f"{place}.{key}", cause)
            if (variance := stated.get("variance")) is None:
                continue
            means = (stated.get("mean_age_at_birth") or {"": (FIRST_AGE + END_AGE) / 2}).values()
            widest = min((mean - FIRST_AGE) * (END_AGE - mean) for mean in means)
            if not 0 < variance < widest and widest > 0:
                limits = f"above 0 and below {widest:g}"
                cause = f"no Beta schedule has a variance of {variance:g}: it must be {limits}."
                yield study.problem(f"{place}.variance", cause)
            elif all("variance" not in honoured(spec) for spec in study.projections.values()):
                names = some(f'"{name}"' for name, builder in FERTILITY.items() if "variance" in builder.keys)
                cause = f"it applies only to a projection with fertility = {names}."
                yield study.problem(f"{place}.variance", cause)


def _levels(levels: pl.DataFrame) -> Iterator[Fault]:
    for measure, (_, _, limits) in TARGETS.items():
        outside = levels.filter(~pl.col("value").is_between(*limits), measure=measure)
        yield from problems_in(outside, _IMPOSSIBLE, limits=limits)
    series = ("territory_id", "scenario", "measure")
    for column in ("sex", "subgroup"):
        mixed = levels.filter(pl.col(column).is_null(), pl.col(column).is_not_null().any().over(series))
        cause = "{measure} is given both by {column} and in total for {territory_id}. Keep one."
        yield from problems_in(firsts(mixed, *series), cause, column=column)
