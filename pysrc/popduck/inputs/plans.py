"""Which rows of homes, institutions and extra migrants, and which kept what-ifs, each projection takes."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

import polars as pl

from popduck.engine.methods import METHODS
from popduck.inputs.bundle import Inputs
from popduck.inputs.scenarios import PLAN_TABLES, Scenarios
from popduck.study import Study
from popduck.study.projections import Projection
from popduck.study.scenarios import CENTRAL, KeptWhatIf

Source = tuple[str | None, str, str | None, str, str]
"""A scenario, or None for the past; a table; the `scenario` and territory of its rows; and who takes them."""


def has_cohorts(inputs: Inputs, spec: Projection) -> bool:
    """Whether the projection has sex and age, which people can be added to or held out of."""
    projects, tree = METHODS[spec.method].projects, inputs.tree
    if projects != "stocks":
        return projects == "cohorts"
    return not tree.with_ages(spec.base_year).isdisjoint(tree.at(spec.level))


def takers(study: Study, inputs: Inputs, name: str, table: str, places: set[str]) -> dict[str, list[str]]:
    """For those of `places` whose rows reach the projection, the territories that take them.

    A territory takes its own rows and those of its parts. But homes and migrants in a part move within it if
    the projection is a control. An ancestor's are shared out, unless they must come through a control.
    """
    spec, tree, plan = study.projections[name], inputs.tree, PLAN_TABLES[table]
    found: dict[str, list[str]] = defaultdict(list)
    if not places or not (plan == "homes" or has_cohorts(inputs, spec)):
        return {}
    members = {member for member in tree.at(spec.level) if tree.exists(member, spec.base_year)}
    if plan == "homes":
        return {place: [place] for place in places & members}
    is_stock, heirs = plan == "residents", tree.heirs(spec.base_year)
    takes_parts = is_stock or all(other.control != name for other in study.projections.values())
    for place in places:
        line = [*tree.upward(heirs.get(place, place))]
        found[place] += [each for each in (line if takes_parts else line[:1]) if each in members]
    for member in sorted(members) if not (is_stock or spec.control) else ():
        for ancestor in tree.upward(tree.parent[member]):
            if ancestor in tree.partial:
                break
            found[ancestor].append(member)
    return {place: found[place] for place in places if found[place]}


def labels(scenarios: Scenarios, scenario: str) -> list[str] | None:
    """The values of `scenario` to look for, the first found being used. None if it has no migration."""
    with suppress(ValueError):  # a hypothesis that does not exist is refused elsewhere
        migration = scenarios.resolve(scenario, "migration")
        return None if migration.settings.get("zero") else [scenario, *migration.labels]
    return []


def sources(study: Study, inputs: Inputs, name: str) -> Iterator[Source]:
    """The rows that a projection takes, besides those with no scenario for the same territories."""
    spec, scenarios = study.projections[name], Scenarios(study, inputs)
    for table, plan in PLAN_TABLES.items():
        named = dict(inputs.tables[table].group_by("territory_id").agg(pl.col("scenario").unique()).rows())
        reached = sorted(takers(study, inputs, name, table, set(named)).items())
        wanted: dict[str | None, list[str] | None] = {one: labels(scenarios, one) for one in spec.scenarios}
        if plan != "arrivals":
            wanted = {each: own or [*CENTRAL] for each, own in wanted.items()}
        if plan == "residents":
            wanted[None] = [*CENTRAL]
        for scenario, own in wanted.items():
            for place, members in reached if own is not None else ():
                label = next((each for each in own or () if each in named[place]), None)
                if label or None in named[place]:
                    yield from ((scenario, table, label, place, member) for member in members)


def can_keep(inputs: Inputs, kept: KeptWhatIf, spec: Projection) -> bool:
    """Whether the projection has the what-if's territory and years, by sex and age."""
    tree = inputs.tree
    has_place = tree.level.get(kept.place) == spec.level and tree.exists(kept.place, spec.base_year)
    return bool(has_place and kept.years(spec.base_year, spec.horizon) and has_cohorts(inputs, spec))


def with_planned_scenarios(study: Study, inputs: Inputs) -> Study:
    """The study, with each scenario that only a plan names added to the projections that it changes."""
    scenarios, specs = Scenarios(study, inputs), study.projections
    listed = {each for spec in specs.values() for each in spec.scenarios}
    used = {label for each in listed for label in labels(scenarios, each) or ()}
    for scenario in sorted(scenarios.planned - listed - used):
        changed = {name for name in specs if _changes(study, inputs, name, scenario)}
        study = study.with_scenario(scenario, changed, specs)
    return study


def _changes(study: Study, inputs: Inputs, name: str, scenario: str) -> bool:
    spec = study.projections[name]
    if (kept := study.what_ifs.get(scenario)) and can_keep(inputs, kept, spec):
        return True
    for table, plan in PLAN_TABLES.items():
        rows = inputs.tables[table].filter(scenario=scenario)
        if plan != "homes":
            rows = rows.filter(pl.col("year") < spec.horizon + (plan == "residents"))
        elif not spec.housing_led:
            continue
        if takers(study, inputs, name, table, set(rows["territory_id"])):
            return True
    return False
