{{ config(materialized='popduck_table') }}

select
    series,
    scenario,
    series || '/' || scenario as series_key,
    kind,
    min(year) filter (population is not null) as first_year,
    max(year) filter (population is not null) as last_year,
    count(under_5) > 0 as has_ages,
    count(distinct territory_id)::integer as territories,
    dense_rank() over (
        order by
            kind != 'projected', kind != 'published', first_year desc, territories desc, has_ages desc,
            last_year desc, series asc
    )::integer as preference
from {{ ref('popduck', 'series_totals') }}
group by series, scenario, kind
