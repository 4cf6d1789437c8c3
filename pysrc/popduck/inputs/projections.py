"""What the data settle about a projection before it is built. The checks and the SQL models both go by it."""

from collections import Counter

import polars as pl

from popduck.engine.methods import METHODS
from popduck.inputs.bundle import Inputs
from popduck.inputs.tables import TABLES
from popduck.study import Study
from popduck.study.projections import OBSERVED, Projection
from popduck.study.scenarios import CENTRAL

_INFERENCE_YEARS = 12
"""How far before the base stocks are used to infer rates."""


def control_areas(study: Study, inputs: Inputs, spec: Projection) -> dict[str, str | None]:
    """Each territory's area: the nearest that contains it among those of the parent series, if there is one.

    With no parent series, or the observed one, it is the territory's own parent. A share is of something
    larger than the territory itself. Under a control for zones, those outside them are free, in their
    parents.
    """
    tree = inputs.tree
    if spec.parent in (None, OBSERVED):
        return {member: tree.parent[member] or member for member in tree.at(spec.level)}
    parent = study.projections.get(spec.parent or "")
    offered = set(tree.at(parent.level) if parent else inputs.published(spec.parent)["territory_id"].unique())
    is_share = METHODS[spec.method].projects == "shares"
    zones = control_zones(inputs, offered)

    def area(member: str) -> str | None:
        line = list(tree.upward(tree.parent[member] if is_share else member))
        found = [key for key in line if key in offered] + [
            key for key in zones if zones[key] & {member, *line}
        ]
        return next(iter(found), (tree.parent[member] or member) if zones and not is_share else None)

    return {member: area(member) for member in tree.at(spec.level)}


def control_zones(inputs: Inputs, offered: set[str]) -> dict[str, set[str]]:
    """The territories of each zone among those `offered` by a control."""
    zones = inputs.tables["zones"].filter(pl.col("zone_id").is_in(offered)).sort("zone_id")
    return {
        str(zone): set(own["territory_id"]) for (zone,), own in zones.group_by("zone_id", maintain_order=True)
    }


def parent_scenarios(study: Study, inputs: Inputs, spec: Projection) -> list[str]:
    """The scenarios that the parent series has."""
    if parent := study.projections.get(spec.parent or ""):
        return parent.scenarios
    return (
        [OBSERVED] if spec.parent == OBSERVED else sorted(inputs.published(spec.parent)["scenario"].unique())
    )


def paired(scenario: str, offered: list[str], local: set[str]) -> str | None:
    """The parent's scenario for `scenario`: the one of the same name, or else its only one.

    Failing those, a scenario that is `local` takes the parent's central one.
    """
    if scenario in offered:
        return scenario
    usual = [each for each in offered if each not in local] or offered
    if len(usual) == 1:
        return usual[0]
    return next((each for each in CENTRAL if each in offered and scenario in local), None)


def pyramid_years(study: Study, inputs: Inputs, spec: Projection) -> dict[str, list[int]]:
    """For each root of the tree, the recent years from whose stocks missing rates can be inferred.

    Cohorts can be followed only over years that cover the same people, give or take a new territory. So a
    year must have ages for nine tenths as many of the projection's territories as the fullest year.
    """
    tree, years = inputs.tree, range(spec.base_year - _INFERENCE_YEARS, spec.base_year + 1)
    roots = {member: tree.root(member) for member in tree.at(spec.level)}
    stocks = tree.counted.filter("has_ages", pl.col("year").is_in(years))
    stocks = stocks.filter(source=spec.source) if spec.source else stocks
    held_by = pl.col("territory_id").replace(tree.heirs(spec.base_year))
    counted = {year: tree.above(ids) for year, ids in stocks.group_by("year").agg(held_by).rows()}
    if estimate := study.estimates.get(spec.source or study.source or ""):
        counted |= {year: set(roots) for year in years if estimate.base_year <= year <= estimate.last_year}
    found = {year: Counter(map(roots.get, ids & roots.keys())) for year, ids in sorted(counted.items())}

    def full_years(root: str) -> list[int]:
        most = max((counts[root] for counts in found.values()), default=0)
        return [year for year in found if found[year][root] >= 0.9 * most > 0]

    return {root: full_years(root) for root in set(roots.values())}


def has_subgroups(inputs: Inputs, spec: Projection) -> bool:
    """By default, subgroups are projected if the base has them and some assumption tells them apart."""
    if spec.subgroups is not None or "subgroups" not in METHODS[spec.method].own_keys:
        return bool(spec.subgroups)
    others = (table for name, table in inputs.tables.items() if not TABLES[name].base and "subgroup" in table)
    has_transitions = inputs.tables["assumed_transitions"].height
    if not (spec.babies or has_transitions or any(t["subgroup"].count() for t in others)):
        return False
    base = inputs.tables["population"].filter(~pl.col("is_margin"), year=spec.base_year)
    return bool(base.height) and not base["subgroup"].has_nulls()
