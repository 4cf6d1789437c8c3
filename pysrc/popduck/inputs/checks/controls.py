"""Whether each series has a name of its own, and each control covers its territories, years and scenarios."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

import polars as pl

from popduck.errors import Fault, some, suggest
from popduck.inputs import editions
from popduck.inputs.bundle import Inputs
from popduck.inputs.projections import control_areas, control_zones, paired, parent_scenarios
from popduck.inputs.scenarios import Scenarios
from popduck.inputs.tables import TABLES
from popduck.inputs.tree import Tree
from popduck.study import Study
from popduck.study.projections import OBSERVED, Projection


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Names, cycles and coverage."""
    published = inputs.tables["published_population"].filter(~pl.col("is_margin"))
    others = {OBSERVED, *published["projection"].unique()}
    for name in sorted(others & study.projections.keys()):
        cause = "that name is taken by the observed or a published series."
        yield study.problem(f"projections.{name}", cause)
    try:
        TopologicalSorter({name: {spec.parent} for name, spec in study.projections.items()}).prepare()
    except CycleError as error:
        cause = f"the controls go round in a circle: {' → '.join(error.args[1])}."
        yield study.problem(f"projections.{error.args[1][0]}", cause)
        return
    tree, local = inputs.tree, Scenarios(study, inputs).local
    for name, spec in study.projections.items():
        if spec.parent is None:
            continue
        areas, offered = control_areas(study, inputs, spec), parent_scenarios(study, inputs, spec)
        causes = [
            f"has no scenario {scenario!r} to pair with. {suggest(scenario, offered)}"
            for scenario in spec.scenarios
            if not paired(scenario, offered, local)
        ]
        own = published.filter(projection=spec.parent)
        listed = set(own["territory_id"].unique())
        if zones := control_zones(inputs, listed):
            causes += _overlaps(tree, zones, areas)
            areas = {member: area for member, area in areas.items() if area is None or area in listed}
        causes += _uncovered(tree, spec, areas, zones)
        if spec.parent in study.projections:
            causes += _run(spec, study.projections[spec.parent])
        elif spec.parent == OBSERVED:
            causes += _observed(tree, spec, areas)
        elif spec.parent in others:
            used = {paired(scenario, offered, local) for scenario in spec.scenarios}
            causes += _published(spec, areas, own.filter(pl.col("scenario").is_in(used)))
        else:
            nearest = suggest(spec.parent, (others | study.projections.keys()) - {name})
            causes = [f"is not a projection of this study or of published_population. {nearest}"]
        place = f"projections.{name}.{'control' if spec.control else 'parent'}"
        yield from (study.problem(place, f"{spec.parent!r} {cause}") for cause in causes)


def _overlaps(tree: Tree, zones: dict[str, set[str]], areas: dict[str, str | None]) -> Iterator[str]:
    for member in (member for member, area in areas.items() if area in zones):
        if len(found := [zone for zone, own in zones.items() if own & {*tree.upward(member)}]) > 1:
            yield f"is for the zones {some(found)}, which overlap in {member}. Keep one."
            return


def _run(spec: Projection, parent: Projection) -> Iterator[str]:
    if parent.base_year > spec.base_year or parent.horizon < spec.horizon:
        yield (
            f"runs from {parent.base_year} to {parent.horizon}, "
            f"and does not cover {spec.base_year} to {spec.horizon}. Give it those years too."
        )
    if parent.open_age < spec.open_age and "shares" not in (spec.method, parent.method):
        yield f"has no ages past {parent.open_age}: set open_age = {parent.open_age} here too."


def _published(spec: Projection, areas: dict[str, str | None], rows: pl.DataFrame) -> Iterator[str]:
    used = sorted(filter(None, set(areas.values())))
    future = rows.filter(pl.col("territory_id").is_in(used), pl.col("year") > spec.base_year)
    for scenario in rows["scenario"].unique().sort():
        given = future.filter(scenario=scenario)
        # After a control ends, the territories go on alone. Shares and exact ranges need it to the end.
        last = spec.horizon if spec.method == "shares" or spec.exact_control else spec.base_year + 1
        if short := sorted(set(used) - set(given.filter(pl.col("year") >= last)["territory_id"])):
            cure = " Use an earlier horizon." * (last == spec.horizon)
            where = f"in its scenario {scenario!r} ({rows['file'][0]})"
            yield f"does not reach {last} for {some(short)} {where}.{cure}"
        for row in given.filter(pl.col("population").is_null()).head(5).iter_rows(named=True):
            yield f"has no figure in {row['file']}, {row['place']}."


def _observed(tree: Tree, spec: Projection, areas: dict[str, str | None]) -> Iterator[str]:
    found = tree.coverage(filter(None, set(areas.values())), spec.horizon, spec.parent_source or spec.source)
    if found.missing:
        yield f"has no population for {some(found.missing)} on 1 January {spec.horizon}, the horizon."


def _uncovered(
    tree: Tree, spec: Projection, areas: dict[str, str | None], zones: dict[str, set[str]]
) -> Iterator[str]:
    if outside := sorted(member for member, area in areas.items() if area is None):
        yield f"has no territory that contains {some(outside)}."
    if not spec.control or spec.method == "shares":
        return
    for area in sorted(filter(None, set(areas.values()))):
        waiting = sorted(zones.get(area, [area]))
        while waiting:
            territory = waiting.pop()
            if areas.get(territory) == area:
                continue
            if territory in areas or territory in tree.partial or not tree.children.get(territory):
                yield (
                    f"is for {area}, which the territories of level {spec.level!r} under it do not cover, so"
                    ' they cannot add up to it. Use method = "shares", or the preset "idescat" with `parent`.'
                )
                break
            waiting += tree.children[territory]


def edition_names(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """No edition may have the name of another series."""
    taken = {OBSERVED, *study.projections, *study.estimates}
    for table in TABLES.values():
        if table.published:
            taken.update(inputs.tables[table.name]["projection"].unique())
    for name in sorted(taken.intersection(inputs.editions[editions.LIST]["edition"])):
        cause = f"another series is called {name!r} too. Rename that one, or this file."
        yield Fault(f"{editions.FOLDER}/{name}.parquet", "", cause)
