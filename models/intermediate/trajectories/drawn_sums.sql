{{ config(materialized='popduck_table') }}

select
    runs.projection,
    runs.scenario,
    aggregates.ancestor_id as territory_id,
    runs.trajectory,
    runs.year,
    -- In DuckDB, the alias \0 keeps each matched column's name.
    sum(columns('^(population|aged_.*|births|deaths|net_migration)$') * aggregates.share)::bigint
        as "\0"  -- noqa: RF05
from {{ ref('popduck', 'drawn_runs') }} as runs
inner join {{ ref('popduck', 'projection_aggregates') }} as aggregates using (projection, territory_id)
group by runs.projection, runs.scenario, aggregates.ancestor_id, runs.trajectory, runs.year
