"""What a build made, in a few lines."""

import shlex
from collections.abc import Iterator
from pathlib import Path

import duckdb

from popduck.database.connection import SETTINGS, attach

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
    order by runs.projection, last
"""
_COUNTS = {
    "select count(*) from territories": "{:,} territories and zones",
    "select count(distinct year) from observed_population": "{:,} observed years",
    "select count(distinct estimate) from estimated_components": "{:,} estimated series",
    "select count(*) from stable_populations": "{:,} stable populations",
}
_NOTES = """
    select severity, kind, count(*) as notes,
        first(message order by territory_id, year, length(message) desc, message)
    from data_quality
    where severity != 'info'
    group by severity, kind
    order by severity != 'suspicious', notes desc, kind
"""
_MOST_NOTES = 5


def summary(database: Path) -> Iterator[str]:
    """The lines that end `popduck build`."""
    with duckdb.connect(config=SETTINGS) as connection:
        attach(connection, database, "built")
        connection.execute("use built")
        counts = {text: connection.execute(query).fetchall()[0][0] for query, text in _COUNTS.items()}
        headlines, notes = (connection.execute(query).fetchall() for query in (_HEADLINES, _NOTES))
    yield f"Built {database}: {', '.join(text.format(count) for text, count in counts.items() if count)}."

    width, previous = max((len(row[4]) for row in headlines), default=0), None
    for name, method, level, territories, scenario, base_year, first, horizon, last in headlines:
        if name != previous:
            yield (
                f"\n{name}: {level} × {territories:,}, by {method}. "
                f"{first:,.0f} people in {base_year}; in {horizon}:"
            )
        change = f"{100 * (last / first - 1):+6.1f}%" if first else ""
        yield f"  {scenario:<{width}}  {last:>12,.0f}  {change}"
        previous = name

    if notes:
        yield f"\nWarnings ({sum(row[2] for row in notes):,}; the table data_quality has them all):"
    for severity, kind, count, example in notes[:_MOST_NOTES]:
        yield f"  {severity}, {kind.replace('_', ' ')} × {count:,}: {example}"

    file = shlex.quote(str(database))
    yield f"\nNext, open {database} in any DuckDB client, or:"
    if next(iter(counts.values())):
        yield f"  popduck report {file} --out report.html"
        yield f"  popduck export {file} --out results.xlsx"
    table = (
        "projected_totals"
        if headlines
        else "indicators"
        if next(iter(counts.values()))
        else "stable_populations"
    )
    yield f'  popduck sql {file} "from {table} limit 10"'
