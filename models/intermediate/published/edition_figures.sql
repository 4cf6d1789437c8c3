{{ config(materialized='popduck_table') }}

with runs as (
    select
        * exclude (level),
        age_summary(ages) as summary
    from {{ ref('popduck', 'stg_edition_runs') }}
)

select
    runs.edition as series,
    runs.scenario,
    runs.territory_id,
    places.level,
    runs.year,
    {{ run_figures() }}
from runs
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
cross join {{ ref('popduck', 'stg_study') }} as study
group by runs.edition, runs.scenario, runs.territory_id, places.level, runs.year
