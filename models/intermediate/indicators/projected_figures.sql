{{ config(materialized='popduck_table') }}

select
    runs.projection as series,
    runs.scenario,
    runs.territory_id,
    runs.level,
    runs.year,
    {{ run_figures() }}
from {{ ref('popduck', 'runs') }} as runs
cross join {{ ref('popduck', 'stg_study') }} as study
group by runs.projection, runs.scenario, runs.territory_id, runs.level, runs.year
order by series, runs.scenario, runs.territory_id, runs.year
