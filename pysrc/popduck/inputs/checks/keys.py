"""Holds each projection's keys against what its method and builders declare that they honour."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import partial
from itertools import chain, product

import polars as pl

from popduck.engine.builders import BUILDERS, builders_of
from popduck.engine.methods import EVERY_METHODS_KEYS, METHODS
from popduck.errors import Fault, some, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.countries import country_code
from popduck.inputs.projections import paired, parent_scenarios
from popduck.inputs.readers.findings import firsts
from popduck.inputs.scenarios import ASSUMED_TABLES, COMPONENT, Scenarios
from popduck.study import Study
from popduck.study.projections import Projection
from popduck.study.scenarios import CENTRAL, COMPONENTS, Component
from popduck.words.notes import Note, note

_BUILDERS_KEYS = {
    key: f'{component} = "{builder.name}"'
    for component, named in BUILDERS.items()
    for builder in named.values()
    for key in builder.keys
}
"""The keys that only some builder honours, and the setting that takes that builder."""

_NEEDED = _BUILDERS_KEYS | {"seed": "trajectories"}
_NAMES: dict[str, list[str]] = {"method": [*METHODS], **{key: [*named] for key, named in BUILDERS.items()}}


def problems(study: Study) -> Iterator[Fault]:
    """Unknown countries, methods and builders, and keys that belong to another method. This needs no data."""
    try:
        if study.country is not None:
            country_code(study.country)
    except ValueError as error:
        yield study.problem("country", str(error))
    for name, spec in study.projections.items():
        faults = [
            (key, f"there is no {key} called {getattr(spec, key)!r}. {suggest(getattr(spec, key), valid)}")
            for key, valid in _NAMES.items()
            if getattr(spec, key) not in valid
        ]
        for key, cause in faults or _misplaced(spec):
            yield study.problem(f"projections.{name}.{key}", cause)


def _misplaced(spec: Projection) -> Iterator[tuple[str, str]]:
    if spec.trajectories and "trajectories" not in METHODS[spec.method].keys:
        cause = f'trajectories need sex and age, which method = "{spec.method}" does not project.'
        yield "trajectories", cause
    for owner, method in METHODS.items():
        own = {
            *method.own_keys,
            *(_BUILDERS_KEYS.keys() - {"parent"} if method.projects == "cohorts" else ()),
        }
        for key in sorted(own & {*spec.stated}) if owner != spec.method else ():
            yield key, f'{key} applies only to method = "{owner}".'
    if spec.parent and not spec.control and "parent" not in honoured(spec):
        cause = f"parent applies only to shares, and to builders such as {_BUILDERS_KEYS['parent']}."
        yield "parent", f"{cause} Did you mean control?"


def honoured(spec: Projection) -> set[str]:
    """The keys that have an effect on this projection."""
    method = METHODS[spec.method]
    of_builders = (key for builder in builders_of(spec).values() for key in builder.keys)
    keys = {*EVERY_METHODS_KEYS, *method.keys, *method.own_keys, *of_builders}
    if spec.control:
        keys.add("parent")
    if not spec.trajectories:
        keys.discard("seed")
    if not spec.migration_reverts and spec.migration != "residual":
        keys.discard("local_persistence")
    return keys


def warnings(study: Study, inputs: Inputs) -> Iterator[Note]:
    """Warn of each key, table or scenario that has no effect."""
    scenarios, warn = Scenarios(study, inputs), partial(note, file=study.path.name)
    listed = {scenario for spec in study.projections.values() for scenario in spec.scenarios}
    for name in sorted(study.scenarios.keys() - listed):
        yield warn("ignored_key-unlisted", place=f"scenarios.{name}", scenario=name)
    named = {*listed, *study.projections}
    for name in sorted(study.names.keys() - named - scenarios.known):
        if get_close_matches(name.lower(), named, 1, 0.8):
            yield warn("ignored_key-unlisted", place=f"names.{name}", scenario=name)
    # Other studies may share the tables, so only a name that looks misspelt is pointed out there.
    unused = scenarios.local - scenarios.used_by(listed)
    misspelt = {name for name in unused if get_close_matches(name.lower(), {*listed, *CENTRAL}, 1, 0.8)}
    tables = (inputs.tables[name] for name in ("assumed_levels", *chain(*ASSUMED_TABLES.values())))
    rows = pl.concat(table["scenario", "file", "place"] for table in tables)
    for name, file, place in firsts(rows.filter(pl.col("scenario").is_in(misspelt)), "scenario").rows():
        yield note("ignored_key-unlisted", file=file, place=place, scenario=name)
    for name, spec in study.projections.items():
        own = partial(warn, projection=name, method=spec.method, control=spec.control)
        offered, place = parent_scenarios(study, inputs, spec), f"projections.{name}.scenarios"
        unmatched = {*spec.scenarios} - {*offered, *CENTRAL, *scenarios.local} if spec.control else set()
        for scenario in sorted(unmatched):
            followed = paired(scenario, offered, scenarios.local)
            yield own("ignored_key-unmatched", place=place, scenario=scenario, followed=followed)
        idle = sorted({*spec.stated} - honoured(spec))
        ignored = [(f"projections.{name}.{key}", key, _why(key, spec)) for key in idle]
        for scenario, component in product(spec.scenarios, COMPONENTS):
            ignored += _ignored(study, inputs, spec, component, scenarios.resolve(scenario, component).labels)
        for place, key, wording in dict.fromkeys(ignored):
            yield own(wording, place=place, key=key, setting=_NEEDED.get(key))


def _why(key: str, spec: Projection) -> str:
    if key == "local_persistence" and key in METHODS[spec.method].keys:
        return "ignored_key-persistence"
    return "ignored_key-needs" if key in _NEEDED else "ignored_key-method"


def _ignored(
    study: Study, inputs: Inputs, spec: Projection, component: Component, labels: list[str]
) -> Iterator[tuple[str, str, str]]:
    """The place, name and wording of each hypothesis and table that reaches no projection of its line."""
    line = [spec]
    while parent := study.projections.get(line[-1].parent or ""):
        line.append(parent)
    by_cohort = [each for each in line if METHODS[each.method].projects == "cohorts"]
    # With no control, a method that projects stocks moves them as the scenario moves a projection by cohort.
    top = line[-1]
    is_free = METHODS[top.method].projects == "stocks" and not top.control
    has_ages = is_free and inputs.tree.with_ages(top.base_year)
    for label in labels:
        hypothesis = getattr(study.hypotheses, component).get(label)
        for key in sorted(hypothesis.model_fields_set - {"like"}) if hypothesis else ():
            place = f"hypotheses.{component}.{label}.{key}"
            if key in _BUILDERS_KEYS and not any(key in honoured(each) for each in line):
                yield place, key, _why(key, spec)
            elif not (by_cohort or has_ages or (is_free and key in ("net_change", "range_share"))):
                yield place, key, "ignored_key-no_rates" if is_free else "ignored_key-controlled"
    if not by_cohort:
        places = inputs.tree.above(inputs.tree.at(spec.level))
        tables = {name: inputs.tables[name] for name in ASSUMED_TABLES[component]}
        tables["assumed_levels"] = inputs.tables["assumed_levels"].filter(component == COMPONENT)
        for table, rows in tables.items():
            own = rows.filter(pl.col("scenario").is_in(labels), pl.col("territory_id").is_in(places))
            if own.height and "to_subgroup" not in own:
                yield some(own["file"].unique().sort()), table, "ignored_key-table"
