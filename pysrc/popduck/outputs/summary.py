"""What a build made, in a few lines."""

import math
import shlex
from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise
from pathlib import Path
from typing import Any

import duckdb

from popduck.database.connection import SETTINGS, attach
from popduck.demography.revision import CAUSES
from popduck.study.scenarios import CENTRAL
from popduck.words import day_in_words

_HEADLINES = """
    select
        runs.projection,
        any_value(runs.method),
        any_value(runs.level),
        count(distinct totals.territory_id),
        runs.scenario,
        any_value(runs.base_year),
        sum(totals.population) filter (totals.year = runs.base_year),
        any_value(runs.horizon),
        sum(totals.population) filter (totals.year = runs.horizon) as last
    from projections as runs
    join projected_totals as totals using (projection, scenario, level)
    where totals.year in (runs.base_year, runs.horizon)
    group by all
    order by runs.projection, round(last), runs.scenario
"""
_RANGES = """
    with drawn as (
        select projection, scenario, sum(population) / 1e6 as people
        from popduck_work.drawn_runs join projections using (projection, scenario)
        where year = horizon group by projection, scenario, trajectory
    )
    select projection, scenario, widths_80[-1], (
        select quantile_cont(people, [0.1, 0.9]) from drawn
        where (drawn.projection, drawn.scenario) = (projections.projection, projections.scenario)
    )
    from popduck_work.range_widths join projections using (projection)
    where territory_id is null and widths_80[-1] > 0 and isfinite(widths_80[-1])
"""
_DIFFERS = """
    select projection, message from data_quality
    where kind = 'migration_differs' or ends_with(kind, '_not_met')
"""
_CONTROLS = "select distinct projection, control from projections where control is not null"
_COUNTS = {
    "select count(*) from territories": "{:,} territories and zones",
    "select count(distinct year) from observed_population": "{:,} observed years",
    "select count(distinct estimate) from estimated_components": "{:,} estimated series",
    "select count(*) from stable_populations": "{:,} stable populations",
}
_DAY = "select reference_day, exists (from data_quality where kind = 'other_days') from study"
_NOTES = """
    select severity, kind, count(*) as notes,
        first(
            concat_ws(': ', places.name || coalesce(', ' || year, ''), message)
            order by territory_id, year, length(message) desc, message
        )
    from data_quality left join (select territory_id, name from territories) as places using (territory_id)
    where severity != 'info' and not ends_with(kind, '_not_met')
    group by severity, kind
    order by severity != 'suspicious', notes desc, kind
"""
_FINDINGS = "select count(*), count(distinct territory_id) from review_findings"
# Sums the highest territories. A town that has left the study has no row, but still counts in its parent's.
_REVISIONS = """
    select edition, projection, year, sum(after - before),
        sum(columns('^(base|fertility|mortality|migration|other)$'))
    from revisions join territories using (territory_id)
    where not is_zone and not exists (
        from revisions as above where above.territory_id = parent_id and above.year = revisions.year
            and (above.edition, above.series_key) = (revisions.edition, revisions.series_key)
    )
    group by edition, projection, scenario, year
    qualify row_number() over (
        partition by edition, projection order by scenario not in ('medium', 'central'), scenario, year desc
    ) = 1
    order by edition
"""
_MOST_NOTES = 5


def summary(database: Path) -> Iterator[str]:
    """The lines that end `popduck build`."""
    with duckdb.connect(config=SETTINGS) as connection:
        attach(connection, database, "built")
        connection.execute("use built")
        counts = {text: connection.execute(query).fetchall()[0][0] for query, text in _COUNTS.items()}
        queries = _HEADLINES, _NOTES, _RANGES, _DIFFERS, _CONTROLS, _DAY
        headlines, notes, ranges, differs, controls, ((day, has_other_days),) = (
            connection.execute(each).fetchall() for each in queries
        )
        findings, places = connection.execute(_FINDINGS).fetchall()[0]
        revisions = connection.execute(_REVISIONS).fetchall()
    yield f"Built {database}: {', '.join(text.format(count) for text, count in counts.items() if count)}."

    if day != "01-01":
        but = ", but for the counts on other days that data_quality lists" * has_other_days
        yield f"Every population is on {day_in_words((int(day[:2]), int(day[3:])))} of its year{but}."
    for name, group in groupby(headlines, key=lambda row: row[0]):
        rows = list(group)
        yield from _projection(rows, {row[1]: row[2:] for row in ranges if row[0] == name})
        yield from (f"  {message}" for projection, message in differs if projection == name)
        yield from (_revision(row[0], *row[2:]) for row in revisions if row[1] == name)
        control = dict(controls).get(name)
        if control == "observed":
            yield "  This total is the observed one, by design. Judge the method by projection_errors."
        elif control and len({round(row[-1]) for row in rows}) < len(rows):
            yield f"  The control ({control}) fixes the total, so some scenarios differ only in its parts."

    if notes:
        yield f"\nWarnings ({sum(row[2] for row in notes):,}; these are examples, and data_quality has all):"
    for severity, kind, count, example in notes[:_MOST_NOTES]:
        yield f"  {severity}, {kind.replace('_', ' ')} × {count:,}: {example}"

    if headlines:
        where = f", in {places:,} {'territory' if places == 1 else 'territories'}" * bool(places)
        yield f"\nReview: {findings:,} finding{'s' * (findings != 1)}{where}."

    file = shlex.quote(str(database))
    yield f"\nNext, open {database} in any DuckDB client, or:"
    if findings:
        yield f"  popduck review {file} --out review.html"
    table = "stable_populations"
    if next(iter(counts.values())):  # any territories
        yield f"  popduck report {file} --out report.html"
        yield f"  popduck export {file} --out results.xlsx"
        table = "projected_totals" if headlines else "indicators"
    yield f'  popduck sql {file} "from {table} limit 10"'


def _projection(rows: list[tuple[Any, ...]], ranges: dict[str, Any]) -> Iterator[str]:
    """A line for each scenario. `ranges` has their logarithmic half-widths, and any trajectories' limits."""
    name, method, level, territories, _, base_year, first, horizon, _ = rows[0]
    start = f"{first:,.0f} people in {base_year}"
    yield f"\n{name}: {level} × {territories:,}, by {method}. {start}; in {horizon}:"
    longest = max(len(row[4]) for row in rows)
    for *_, scenario, _, _, _, last in rows:
        growth = f"{last / first - 1:+7.1%}" if first else ""
        line = f"  {scenario:<{longest}}  {last:>12,.0f}  {growth}"
        if scenario in ranges and (scenario in CENTRAL or len(rows) == 1):
            width, limits = ranges[scenario]
            lower, upper = limits or (max((last + 1) * math.exp(each) - 1, 0) for each in (-width, width))
            line += f"  (80% range: {lower:,.0f} to {upper:,.0f})"
        yield line


def _revision(edition: str, year: int, moved: float, *parts: float) -> str:
    """The parts are rounded so that they add up."""
    if max(map(abs, parts)) < 0.5:
        return f"  Since {edition}, {year} has not moved."
    whole = (after - before for before, after in pairwise([0, *map(round, accumulate(parts))]))
    named = ", ".join(f"{cause} {part:+,}" for cause, part in zip((*CAUSES, "other"), whole, strict=True))
    return f"  Since {edition}, {year} has moved by {moved:+z,.0f}: {named}."
