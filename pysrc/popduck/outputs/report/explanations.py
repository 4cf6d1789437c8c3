"""What `page/assumptions.js`, `page/accuracy.js` and `page/notes.js` put into words."""

from typing import Any

import polars as pl

from popduck.outputs.caveats import about
from popduck.outputs.selection import Selection
from popduck.words import Words
from popduck.words.notes import translated

MOST_MESSAGES = 20
"""Of one kind, for one territory and projection. The rest are counted."""

# A parent has the sources of the territories in it. Those go unnamed, since there may be thousands.
_ASSUMPTIONS = """
    with sources as (
        select *, if(component != 'migration', rates_from_id, null) as rated_id,
            if(component != 'migration',
                coalesce(assumed_levels_id, assumed_table_id, calibrated_to_id, rated_id), null) as nearest_id
        from assumption_sources where {series}
    ),
    applied as (
        select distinct links.ancestor_id, scenario, component, builder, projection, migration_reverts,
            rated_id is not null as has_rates,
            if(rates_inside.depth > 0, null, rated.name) as rates_from,
            if(rated_id is null or rates_inside.depth > 0, null, rates_last_year) as year,
            calibrated_to_id is not null as is_calibrated,
            if(events_inside.depth > 0, null, calibrated.name) as calibrated_to,
            if(nearest_inside.depth is null, nearest.name, null) as borrowed_from,
            assumed_table_id is not null as has_table,
            assumed_levels_id is not null as has_levels,
            exists (
                from popduck_work.implied_schedules as implied where implied.territory_id = rated_id
                    and (implied.projection, implied.component) = (sources.projection, sources.component)
            ) as is_inferred,
            component = 'mortality' and exists (
                from data_quality as note where kind = 'standard_improvement'
                    and note.projection = sources.projection and note.territory_id = rated_id
            ) as falls_as_usual
        from sources
        join (from territory_ancestors where {places}) as links using (territory_id)
        left join territories as rated on rated.territory_id = rated_id
        left join territories as calibrated on calibrated.territory_id = calibrated_to_id
        left join territories as nearest on nearest.territory_id = nearest_id
        left join territory_ancestors as nearest_inside
            on nearest_inside.territory_id = nearest_id and nearest_inside.ancestor_id = links.ancestor_id
        left join territory_ancestors as rates_inside
            on rates_inside.territory_id = rated_id and rates_inside.ancestor_id = links.ancestor_id
        left join territory_ancestors as events_inside
            on events_inside.territory_id = calibrated_to_id and events_inside.ancestor_id = links.ancestor_id
    )
    select * exclude (ancestor_id), list(ancestor_id order by ancestor_id) as territories
    from applied group by all order by all
"""
_ASKED = """
    select projection, scenario, territory_id, measure, max(year) as year, arg_max(asked, year) as asked,
        count(*) filter (not is_met) as missed,
        arg_max({{'year': year, 'asked': asked, 'applied': applied}}, (abs(applied - asked), year))
            filter (not is_met) as worst
    from assumption_checks where {} and isfinite(asked + applied) group by all order by all
"""
RECIPE = """
    concat_ws('|', method, preset, migration_method, settings ->> 'fertility', settings ->> 'mortality',
        settings ->> 'area_method', settings ->> 'housing_led')
"""
"""Of a row of `projections`. Two have the same method if they agree in all of this."""

BACKTESTS = f"""
    select projection, scenario, level, {RECIPE} as recipe, base_year, control, years_ahead, size_class,
        territories,
        median_absolute_error as median, p90_absolute_error as p90
    from projection_error_summary join projections using (projection, scenario, level)
    where median_absolute_error is not null
    qualify years_ahead = max(years_ahead) over (partition by projection, scenario, level)
    order by projection, scenario, level,
        try_cast(replace(regexp_extract(size_class, '[0-9,]+'), ',', '') as int)
"""
# A parent that was given its own true figures has not been tested.
_OWN_PAST = f"""
    select territory_id, projection, scenario, {RECIPE} as recipe, control, errors.base_year, year,
        round(projected) as projected, round(observed) as observed,
        round(percent_error, 1) as error, is_within_80
    from projection_errors as errors left join projections using (projection, scenario)
    where {{}} and percent_error is not null and not has_boundary_change
        and not (control is not distinct from 'observed' and errors.level != projections.level
            and abs(percent_error) < 1e-6)
    qualify row_number() over (
        partition by territory_id, projection
        order by scenario not in ('medium', 'central'), scenario, year desc
    ) = 1
    order by territory_id, errors.base_year, projection
"""


def explanations(selection: Selection) -> dict[str, pl.DataFrame]:
    """The assumptions as applied, and the errors of past projections."""
    applied = _ASSUMPTIONS.format(
        series=selection.where("projection", "scenario"), places=selection.where("ancestor_id")
    )
    return {
        "assumptions": selection.fetch(applied),
        "asked": selection.fetch(_ASKED.format(selection.where("projection", "scenario", "territory_id"))),
        "ownPast": selection.fetch(_OWN_PAST.format(selection.where("territory_id"))),
    }


def notes(rows: pl.DataFrame, languages: dict[str, Words]) -> list[dict[str, Any]]:
    """The caveats. Those of territories that the page lacks are filed `within` the nearest that it has."""
    within = (pl.col("shown_id") != pl.col("territory_id")).fill_null(False)
    cited = pl.struct("name", "year", "projection", "scenario", "file", "message", "figures")
    groups = (
        rows.with_columns(within=within, territory_id=pl.coalesce("shown_id", "territory_id"), cited=cited)
        .group_by("territory_id", "within", "projection", "scenario", "severity", "kind", maintain_order=True)
        .agg(
            cases=pl.len(),
            names=pl.col("name").drop_nulls().unique(maintain_order=True).head(MOST_MESSAGES),
            messages=pl.col("cited").head(MOST_MESSAGES),
        )
    )

    def in_words(row: dict[str, Any]) -> dict[str, str]:
        return {code: f"{about(row, said)}: {translated(row, said)}" for code, said in languages.items()}

    return [group | {"messages": [*map(in_words, group["messages"])]} for group in groups.to_dicts()]
