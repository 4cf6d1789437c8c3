"""The notes of `data_quality` that bear on a territory's figures, for the report and the workbook.

A note bears on them if it is about the whole study, the territory, one within it, or one above it, whose
rates it may have borrowed. The same goes for notes on the projection, and on any other that it builds on,
unless they are about another scenario.
"""

import json
from collections.abc import Mapping
from typing import Any

import polars as pl

from popduck.outputs.selection import Selection
from popduck.words import Words

_ABOVE = """
    with bases as (
        select territory_id, territory_id as base from territories where {where}
        union
        select ancestor_id, territory_id from territory_ancestors
        where ancestor_id in (select territory_id from territories where is_zone and {where})
    )
    select bases.territory_id, list(distinct ancestor_id order by ancestor_id) as above
    from bases join territory_ancestors as links on bases.base = links.territory_id
    where depth > 0 and ancestor_id not in (select territory_id from territories where is_zone)
    group by all
"""
# A reader's plain remarks on a file, such as which column it took for what, are no caveats.
_NOTES = """
    with shown as (
        select links.territory_id, arg_min(ancestor_id, (depth, ancestor_id)) as shown_id
        from territory_ancestors as links
        where ancestor_id in (select territory_id from territories where {where}) group by all
    )
    select notes.*, territories.name, shown_id
    from data_quality as notes left join territories using (territory_id) left join shown using (territory_id)
    where (severity != 'info' or file is null or kind = 'shipped_family')
        and (territory_id is null or shown_id is not null or territory_id in (select unnest($1::varchar[])))
        and (projection is null or len($2::varchar[]) = 0 or list_contains($2::varchar[], projection))
    order by list_position(['suspicious', 'repaired', 'filled'], severity), kind, territory_id, projection,
        scenario, year, file, message
"""
_CONTROLS = """
    with recursive chains as (
        select projection as series, scenario, projection as under, scenario as under_scenario
        from projections
        union
        select series, chains.scenario, control, control_scenario
        from chains join projections on (projection, projections.scenario) = (under, under_scenario)
        where control is not null
    )
    select series, scenario, list(under || '/' || under_scenario order by under) from chains
    where {} group by all
"""


def territories_above(selection: Selection) -> dict[str, list[str]]:
    """The ancestors of each selected territory. Those of a zone are the ancestors of its members."""
    return dict(selection.fetch(_ABOVE.format(where=selection.where("territory_id"))).rows())


def foundations(selection: Selection) -> dict[str, list[str]]:
    """For each series: itself, and the controls, parents and estimates that it builds on."""
    usual = json.loads(selection.study["settings"]).get("source")
    direct = {"observed": [usual]}
    for name, text in selection.fetch("select distinct projection, settings from projections").rows():
        settings = json.loads(text)
        direct[name] = [settings.get("control"), settings.get("parent"), settings.get("source"), "observed"]

    found = {name: {name} for name in direct}
    for _ in direct:
        found = {name: own.union(*(direct.get(one, ()) for one in own)) for name, own in found.items()}
    return {name: sorted(filter(None, own)) for name, own in found.items()}


def runs_under(selection: Selection) -> dict[tuple[str, str], list[str]]:
    """For each selected scenario: itself and those of its controls, as `projection/scenario`."""
    chains = selection.fetch(_CONTROLS.format(selection.where("series", "scenario")))
    return {(series, scenario): runs for series, scenario, runs in chains.rows()}


def about(row: Mapping[str, Any], said: Words) -> str:
    """The place, year, projection, scenario and file of a caveat."""
    series, scenario = row["projection"], row["scenario"]
    parts = (
        row["name"] or said["book"]["everywhere"],
        row["year"],
        said["series"].get(series, series),
        said["scenarios"].get(scenario, scenario),
        row["file"],
    )
    return ", ".join(map(str, filter(None, parts)))


def caveats(selection: Selection) -> pl.DataFrame:
    """The rows that bear on the selection, gravest first, with their territory's `name`.

    `shown_id` is the nearest selected territory that holds theirs, if any does.
    """
    above = {code for codes in territories_above(selection).values() for code in codes}
    built_on = foundations(selection)
    series = {other for name in selection.series for other in built_on.get(name, [name])}
    rows = selection.fetch(_NOTES.format(where=selection.where("territory_id")), [*above], [*series])
    runs = [run for own in runs_under(selection).values() for run in own]
    return rows.filter((pl.col("projection") + "/" + pl.col("scenario")).is_in(runs).fill_null(True))
