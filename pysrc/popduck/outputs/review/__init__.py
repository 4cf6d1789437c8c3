"""The page to read before publishing: the findings, with each place's past beside its future."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from popduck.inputs.saving import replacing
from popduck.outputs.report.document import document
from popduck.outputs.review.ages import by_age, set_aside
from popduck.outputs.selection import Selection, selected
from popduck.outputs.study import indicator_names
from popduck.words import Words, words
from popduck.words.notes import in_words

_KEYS = ("projection", "scenario", "territory_id")
# The places with findings, and then the largest of the others, in the central scenario.
_PLACES = """
    select projection, scenario, territory_id, name, territories.level, base_year, findings
    from (from popduck_work.review_future where years_ahead = 0)
    join (select projection, scenario, base_year from projections) using (projection, scenario)
    join territories using (territory_id)
    left join (
        select projection, scenario, territory_id, max(size) as size,
            list({{'size': size, 'figures': figures}} order by size desc) as findings
        from review_findings group by all
    ) using (projection, scenario, territory_id)
    where {}
    qualify findings is not null or scenario = first(scenario) over (
        partition by projection order by scenario not in ('medium', 'central'), scenario
    )
    order by size desc nulls last, round(population) desc, territory_id, projection, scenario
"""
_YEARS = """
    select year, births, deaths, net_migration, growth, has_estimated_births, has_estimated_deaths
    from popduck_work.review_history where (projection, territory_id) = ($1, $3)
    union all
    select year, births, deaths, migrants, growth, false, false
    from popduck_work.review_future
    where (projection, scenario, territory_id) = ($1, $2, $3) and growth is not null
    order by year
"""
_MOST_WITHOUT_FINDINGS = 3


def write_review(
    database: str | Path,
    out: str | Path,
    *,
    language: str = "en",
    territories: Sequence[str] = (),
    levels: Sequence[str] = (),
    projections: Sequence[str] = (),
    scenarios: Sequence[str] = (),
    most: int = 50,
) -> Path:
    """Write the page to `out`, with up to `most` places. The largest are shown even with no finding."""
    said = words(language)
    with selected(database, territories, levels, projections, scenarios) as selection:
        try:
            places = selection.fetch(_PLACES.format(selection.where(*_KEYS)))
        except duckdb.CatalogException:
            cause = "was built by an earlier popduck, which made no review. Build its study again."
            raise selection.refusal(cause) from None
        if places.is_empty():
            raise selection.refusal("has no such projection to review.")
        found = places.drop_nulls("findings")
        shown = places.head(min(most, found.height + max(_MOST_WITHOUT_FINDINGS, len(territories))))
        set_aside(replace(selection, territories=sorted(set(shown["territory_id"]))))
        names = indicator_names(selection, said)
        data = {
            "study": selection.study["name"],
            "language": language,
            "words": {language: said},
            "names": names | {"growth": names["total_growth"]},
            "findings": found["findings"].list.len().sum(),
            "found": found["territory_id"].n_unique(),
            "isCut": found.height > most,
            "places": [_place(selection, row, said) for row in shown.to_dicts()],
        }
    with replacing(Path(out), database) as draft:
        draft.write_text(document(data, "review"), "utf-8")
    return Path(out)


def _place(selection: Selection, place: dict[str, Any], said: Words) -> dict[str, Any]:
    key = [place[name] for name in _KEYS]
    years = selection.fetch(_YEARS, *key)
    findings = (each.values() for each in place["findings"] or ())
    return place | {
        "findings": [(size, in_words(json.loads(figures), said)) for size, figures in findings],
        "years": years.with_columns(pl.col(pl.Float64).round(1)).to_dict(as_series=False),
        "ages": by_age(selection, *key, base_year=place["base_year"], years=years),
    }
