"""All that the pages of a report carry about their territories."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from popduck.database.whole_figures import TABLES
from popduck.outputs.caveats import foundations, runs_under, territories_above
from popduck.outputs.provenance import data_sources
from popduck.outputs.publication import Publication
from popduck.outputs.report.explanations import RECIPE, explanations
from popduck.outputs.report.figures import CATALOGUE, OPEN_AGE, yearly_figures
from popduck.outputs.report.plans import plans
from popduck.outputs.report.shapes import shapes
from popduck.outputs.report.splitting import paths_of
from popduck.outputs.selection import Selection
from popduck.words import Words

_SERIES = f"""
    select series, scenario, kind, method, preset, level, control, {RECIPE} as recipe,
        list_filter(json_keys(hypotheses), lambda key: len(json_keys(hypotheses, key)) > 0) as varies,
        {{{{'fertility': fertility_hypothesis, 'mortality': mortality_hypothesis,
            'migration': migration_hypothesis}}}} as hypotheses
    from series_catalogue
    left join (select projection as series, * from projections) using (series, scenario)
    where {{}} order by preference, scenario not in ('medium', 'central'), scenario != 'low', scenario
"""
_SCHOOLS = f"""
    select series, scenario, school_id as id, school as name, territory_id as place, capacity,
        min(year) as first,
        list([pupils, lower_80, upper_80, 100 * chance_over_capacity]::int[] order by year) as years
    from ({TABLES["schools"]}) where {{}} group by all order by series, scenario, id
"""
_PLACES = """
    select territory_id as id, name, level, is_zone as "isZone", partial as "isPartial"
    from territories where {} order by 1
"""
_CHILDREN = """
    select ancestor_id, list(territory_id order by territory_id) from territory_ancestors
    where depth = 1 and {} group by all
"""
_ZONES = """
    select territory_id, list(ancestor_id) from popduck_work.lineage where is_zone and depth > 0 group by all
"""
_MOVED = """
    select territory_id, year, round(boundary_change) from observed_components
    where abs(boundary_change) >= 1 and {} order by all
"""


class Contents:
    """Works out once what all the pages of a report share."""

    def __init__(self, selection: Selection, languages: dict[str, Words]) -> None:
        self._selection, self._languages = selection, languages
        whole = self._with_those_above(selection.territories) if selection.territories else selection
        self._figures, self._plans, self._paths = yearly_figures(whole), plans(whole), paths_of(whole)
        self._series = self._all_series()
        zones = dict(selection.fetch(_ZONES).rows())
        self._sizes: dict[str, Counter[str]] = defaultdict(Counter)
        for code, level in selection.fetch("select territory_id, level from territories order by 1").rows():
            for above in {*self._paths[code], *zones.get(code, ())}:
                self._sizes[above][level] += 1

    def page(self, chosen: list[str]) -> tuple[dict[str, Any], bytes]:
        """About the `chosen` territories and those above them: its data, and its columns of figures."""
        page = self._with_those_above(chosen)
        rows, fields, columns = self._figures.packed(list(page.territories))
        data = explanations(page, self._languages) | {
            "study": page.fetch("select name from study").item(),
            "day": page.day,
            "chosen": chosen,
            "openAge": OPEN_AGE,
            "rows": rows.height,
            "fields": fields,
            "indicators": page.fetch(CATALOGUE).to_dicts(),
            "series": self._series,
            "schoolBands": [ages for ages, (_, end) in Publication(page).bands.items() if end],
            "places": self._places(page, rows),
            "plans": self._plans.bearing_on(page),
            "schools": page.fetch(
                _SCHOOLS.format(page.where("series", "scenario", "territory_id"))
            ).to_dicts(),
            "boundaries": page.fetch(_MOVED.format(page.where("territory_id"))).rows(),
            "editions": page.fetch(
                "select edition, frozen_on::varchar as date from editions order by 2, 1"
            ).to_dicts(),
            "sources": data_sources(page),
        }
        return data, columns

    def _with_those_above(self, chosen: Sequence[str]) -> Selection:
        above = territories_above(replace(self._selection, territories=chosen))
        return replace(self._selection, territories=sorted({*chosen}.union(*above.values())))

    def _all_series(self) -> list[dict[str, Any]]:
        selection = self._selection
        built_on, under = foundations(selection), runs_under(selection)
        return [
            one
            | {"builtOn": built_on.get(run[0], [run[0]]), "runs": under.get(run, [])}
            | {"baseline": self._plans.baselines.get(run)}
            for one in selection.fetch(_SERIES.format(selection.where("series", "scenario"))).to_dicts()
            for run in [(one["series"], one["scenario"])]
        ]

    def _places(self, page: Selection, rows: pl.DataFrame) -> list[dict[str, Any]]:
        """`spans` has the series and years of a territory's rows, and the number of the first.

        `sizes` counts the territories in it by level, whether or not the page has them.
        """
        here, above, drawn = page.where("territory_id"), territories_above(page), shapes(page)
        children = dict(page.fetch(_CHILDREN.format(here)).rows())
        position = {(one["series"], one["scenario"]): at for at, one in enumerate(self._series)}
        spans = defaultdict(list)
        grouped = rows.with_row_index().group_by("territory_id", "series", "scenario", maintain_order=True)
        for code, name, scenario, first, years in grouped.agg(pl.first("index"), "year").rows():
            spans[code].append((position[name, scenario], first, years))
        return [
            place
            | {"parent": next(reversed(self._paths[code]), None), "above": above.get(code, [])}
            | {"children": children.get(code, []), "sizes": self._sizes[code]}
            | {"spans": spans[code], "shape": drawn.get(code)}
            for place in page.fetch(_PLACES.format(here)).to_dicts()
            for code in [place["id"]]
        ]
