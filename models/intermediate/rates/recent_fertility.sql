{{ config(materialized='popduck_table') }}

with recent as (
    select
        projection,
        territory_id,
        subgroup,
        count(*) as years,
        sum_by_age(list(rates order by year)) as summed
    from {{ ref('popduck', 'usable_schedules') }}
    where component = 'fertility' and years_back < 3
    group by all
)

select
    projection,
    territory_id,
    subgroup,
    [rate / years for rate in summed] as rates
from recent
