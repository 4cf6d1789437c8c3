"""All that one page of a report carries about its territories."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import polars as pl

from popduck.outputs.caveats import foundations, territories_above
from popduck.outputs.provenance import data_sources
from popduck.outputs.report.explanations import explanations
from popduck.outputs.report.figures import OPEN_AGE, yearly_figures
from popduck.outputs.report.shapes import shapes
from popduck.outputs.selection import Selection

_SERIES = """
    select series, scenario, kind, method, preset, level, control,
        {{'fertility': fertility_hypothesis, 'mortality': mortality_hypothesis,
            'migration': migration_hypothesis}} as hypotheses
    from series_catalogue
    left join (select projection as series, * from projections) using (series, scenario)
    where {} order by preference, scenario not in ('medium', 'central'), scenario != 'low', scenario
"""
_SCHOOLS = """
    select projection as series, scenario, school_id as id, name, territory_id as place, capacity,
        min(year) as first,
        list([pupils, lower_80, upper_80, 100 * chance_over_capacity]::int[] order by year) as years
    from school_places where {} group by all order by series, scenario, id
"""


def contents(selection: Selection, chosen: list[str]) -> dict[str, Any]:
    """About the `chosen` territories and those above them, in the selection's series."""
    above = territories_above(replace(selection, territories=chosen))
    selection = replace(selection, territories=sorted({*chosen}.union(*above.values())))
    here, built_on = selection.where("territory_id"), foundations(selection)
    series = selection.fetch(_SERIES.format(selection.where("series", "scenario")))
    catalogue = selection.fetch(
        "select indicator, name, unit, formula from indicator_catalogue order by rowid"
    )
    rows, fields = yearly_figures(selection, catalogue["indicator"].to_list())
    bands = selection.fetch("select distinct ages, age_from from popduck_work.school_bands order by age_from")
    return explanations(selection) | {
        "study": selection.fetch("select name from study").item(),
        "day": selection.day,
        "chosen": chosen,
        "openAge": OPEN_AGE,
        "fields": fields,
        "indicators": catalogue.to_dicts(),
        "series": [
            one | {"builtOn": built_on.get(one["series"], [one["series"]])} for one in series.to_dicts()
        ],
        "schoolBands": bands["ages"].to_list(),
        "places": _places(selection, series, rows),
        "schools": selection.fetch(
            _SCHOOLS.format(selection.where("projection", "scenario", "territory_id"))
        ).to_dicts(),
        "boundaries": selection.fetch(
            f"select territory_id, year from observed_components where abs(boundary_change) >= 1 and {here} "
            "order by all"
        ).rows(),
        "editions": selection.fetch(
            "select edition, frozen_on::varchar as date from editions order by 2, 1"
        ).to_dicts(),
        "sources": data_sources(selection),
    }


def _places(selection: Selection, series: pl.DataFrame, rows: pl.DataFrame) -> list[dict[str, Any]]:
    """`spans` has the series and years of a territory's rows, and the number of the first."""
    here, above, drawn = selection.where("territory_id"), territories_above(selection), shapes(selection)
    members = "select ancestor_id, list(territory_id order by territory_id) from territory_ancestors"
    children = dict(selection.fetch(f"{members} where depth = 1 and {here} group by all").rows())
    position = {pair: index for index, pair in enumerate(series.select("series", "scenario").rows())}
    spans = defaultdict(list)
    grouped = rows.with_row_index().group_by("territory_id", "series", "scenario", maintain_order=True)
    for code, name, scenario, first, years in grouped.agg(pl.first("index"), "year").rows():
        spans[code].append((position[name, scenario], first, years))
    listed = f"select territory_id, name, level, parent_id, is_zone, partial from territories where {here}"
    return [
        {"id": code, "name": name, "level": level, "parent": parent, "isZone": is_zone, "isPartial": partial}
        | {"children": children.get(code, []), "above": above.get(code, [])}
        | {"spans": spans[code], "shape": drawn.get(code)}
        for code, name, level, parent, is_zone, partial in selection.fetch(f"{listed} order by 1").rows()
    ]
