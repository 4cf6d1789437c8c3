"""All that the pages of a report carry about their territories."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from popduck.database.whole_figures import TABLES
from popduck.outputs.caveats import caveats, foundations, runs_under, territories_above
from popduck.outputs.publication import KEYS, Publication
from popduck.outputs.report.explanations import BACKTESTS, RECIPE, explanations, notes
from popduck.outputs.report.figures import CATALOGUE, OPEN_AGE, yearly_figures
from popduck.outputs.report.plans import Run, plans
from popduck.outputs.report.shapes import shapes
from popduck.outputs.report.splitting import paths_of
from popduck.outputs.selection import Progress, Selection
from popduck.outputs.study import data_sources
from popduck.words import Words

Page = tuple[dict[str, Any], pl.DataFrame]
"""Its data, and its rows of figures."""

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
    select territory_id as id, name, level, is_zone as "isZone", partial as "isPartial",
        array(select territory_id from territory_ancestors where depth = 1 and ancestor_id = id order by 1)
            as children
    from territories where {} order by 1
"""
_ZONES = """
    select territory_id, list(ancestor_id) from popduck_work.lineage where is_zone and depth > 0 group by all
"""
_MOVED = """
    select territory_id, year, round(boundary_change) from observed_components
    where abs(boundary_change) >= 1 order by all
"""
_EDITIONS = "select edition, frozen_on::varchar as date from editions order by 2, 1"
_PLACE_COLUMNS = ("holders", "territories", "territory_id", "place", "id")
"""The first of these that a table has says which territories each row is about."""


class Contents:
    """Works out once what all the pages of a report share."""

    def __init__(self, selection: Selection, languages: dict[str, Words], progress: Progress) -> None:
        self._selection, self._languages, self._paths = selection, languages, paths_of(selection)
        self._above = territories_above(replace(selection, territories=()))
        whole = self._with_those_above(selection.territories)
        self._figures = yearly_figures(whole, progress)
        self._order = self._figures.select(KEYS).with_row_index().sort("territory_id", *KEYS[:2], "year")
        planned, baselines = plans(whole)
        self._tables = explanations(whole) | {
            "plans": planned,
            "schools": whole.fetch(_SCHOOLS.format(whole.where("series", "scenario", "territory_id"))),
            "places": whole.fetch(_PLACES.format(whole.where("territory_id"))),
        }
        self._moved = whole.fetch(_MOVED).rows()
        self._common: dict[str, Any] = {
            "study": whole.study["name"],
            "day": whole.day,
            "openAge": OPEN_AGE,
            "indicators": whole.fetch(CATALOGUE).to_dicts(),
            "series": _series(selection, baselines),
            "schoolBands": [ages for ages, (_, end) in Publication(whole).bands.items() if end],
            "backtests": whole.fetch(BACKTESTS).to_dicts(),
            "editions": whole.fetch(_EDITIONS).to_dicts(),
            "sources": data_sources(whole),
        }
        zones = dict(selection.fetch(_ZONES).rows())
        self._sizes: dict[str, Counter[str]] = defaultdict(Counter)
        for code, level in selection.fetch("select territory_id, level from territories order by 1").rows():
            for above in {*self._paths[code], *zones.get(code, ())}:
                self._sizes[above][level] += 1

    def page(self, chosen: list[str]) -> Page:
        """About the `chosen` territories and those above them."""
        page = self._with_those_above(chosen)
        shown = set(page.territories)
        rows = self._figures[self._order.filter(pl.col("territory_id").is_in(shown))["index"]]
        data: dict[str, Any] = {name: _about(table, shown) for name, table in self._tables.items()}
        data |= {
            "chosen": chosen,
            "rows": rows.height,
            "places": self._described(data["places"], page, rows),
            "notes": notes(caveats(page), self._languages),
            "boundaries": [row for row in self._moved if row[0] in shown],
        }
        return self._common | data, rows

    def _with_those_above(self, chosen: Sequence[str]) -> Selection:
        above = (self._above.get(code, ()) for code in chosen)
        return replace(self._selection, territories=sorted({*chosen}.union(*above)))

    def _described(
        self, places: list[dict[str, Any]], page: Selection, rows: pl.DataFrame
    ) -> list[dict[str, Any]]:
        """`spans` has the series and years of a territory's rows, and the number of the first.

        `sizes` counts the territories in it by level, whether or not the page has them.
        """
        position = {(one["series"], one["scenario"]): at for at, one in enumerate(self._common["series"])}
        spans, drawn, shown = defaultdict(list), shapes(page), set(page.territories)
        grouped = rows.with_row_index().group_by("territory_id", "series", "scenario", maintain_order=True)
        for code, name, scenario, first, years in grouped.agg(pl.first("index"), "year").rows():
            spans[code].append((position[name, scenario], first, years))
        return [
            place
            | {"parent": next(reversed(self._paths[code]), None), "above": self._above.get(code, [])}
            | {"children": [child for child in place["children"] if child in shown]}
            | {"sizes": self._sizes[code], "spans": spans[code], "shape": drawn.get(code)}
            for place in places
            for code in [place["id"]]
        ]


def _series(selection: Selection, baselines: dict[Run, str]) -> list[dict[str, Any]]:
    built_on, under = foundations(selection), runs_under(selection)
    return [
        one
        | {
            "builtOn": built_on.get(run[0], [run[0]]),
            "runs": under.get(run, []),
            "baseline": baselines.get(run),
        }
        for one in selection.fetch(_SERIES.format(selection.where("series", "scenario"))).to_dicts()
        for run in [(one["series"], one["scenario"])]
    ]


def _about(rows: pl.DataFrame, shown: set[str]) -> list[dict[str, Any]]:
    """The rows about the territories of a page. One that is about several keeps only those."""
    for name in [name for name in _PLACE_COLUMNS if name in rows][:1]:
        if rows[name].dtype == pl.List:
            rows = rows.with_columns(pl.col(name).list.filter(pl.element().is_in(shown)))
            return rows.filter(pl.col(name).list.len() > 0).to_dicts()
        rows = rows.filter(pl.col(name).is_in(shown))
    return rows.to_dicts()
