"""Sets popduck beside statistical offices' own projections from the same base year."""

from pathlib import Path

import polars as pl

import popduck
from benchmarks.backtests import build

OFFICES = {"Japan": (2015, 2020), "Mexico": (2010, 2020), "Colorado": (2014, 2023), "Countries": (2010, 2020)}
THREE = ("Japan", "Mexico", "Colorado")
"""The tests of places within one country."""

# An office may have started from other figures, so its growth is applied to the study's base.
_ERRORS = """
    with counts as (
        select 'observed' as series, territory_id, year, sum(population) as people,
            sum(list_sum(ages[6:15])) as children
        from popduck_work.observed_stocks group by all
        union all
        select projection, territory_id, year, sum(population), sum(list_sum(ages[6:15]))
        from popduck_work.runs group by all
        union all
        select 'office', territory_id, year, sum(population),
            sum(population) filter (age_from >= 5 and age_to <= 14)
        from popduck_input.published_population where not is_margin group by all
    ),
    growth as (
        select series, territory_id, last.people / first.people as people,
            last.children / nullif(first.children, 0) as children, first.people as base
        from (from counts where year = {base}) as first
        join (from counts where year = {horizon}) as last using (series, territory_id)
        semi join popduck_work.projection_territories using (territory_id)
    )
    select split_part(ours.series, '_', 1) as method,
        100 * median(abs(ours.people / truth.people - 1)) as error,
        100 * median(abs(ours.children / truth.children - 1)) as children,
        100 * (sum(truth.base * ours.people) / sum(truth.base * truth.people) - 1) as whole,
        100 * avg(errors.is_within_80::int) as in_80
    from growth as ours
    join growth as truth on ours.territory_id = truth.territory_id and truth.series = 'observed'
    left join projection_errors as errors
        on (ours.series, ours.territory_id, {horizon}) = (errors.projection, errors.territory_id, errors.year)
    where ours.series != 'observed'
    group by all
"""


def scores(name: str, scratch: Path) -> pl.DataFrame:
    """A row for the office and each method: median errors, the whole's error and coverage, in percent."""
    base, horizon = OFFICES[name]
    trials = [(method, base, horizon, False) for method in ("components", "auto")]
    with popduck.connect(build(name, trials, scratch)) as connection:
        rows = pl.DataFrame(connection.sql(_ERRORS.format(base=base, horizon=horizon)).pl())
    office = pl.col("error").filter(pl.col("method") == "office").first()
    return rows.with_columns(study=pl.lit(name), over_office=pl.col("error") / office).sort("method")


def overall(found: pl.DataFrame) -> pl.DataFrame:
    """A row for each method: the geometric mean of its error over the office's, in the `THREE` tests."""
    rows = found.filter(pl.col("study").is_in(THREE), pl.col("method") != "office")
    return rows.group_by("method").agg(pl.col("over_office").log().mean().exp()).sort("method")
