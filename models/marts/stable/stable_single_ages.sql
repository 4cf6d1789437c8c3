{{ config(materialized='popduck_table') }}

with cells as (
    select
        population_id,
        family,
        unnest(single_people) as population_share,
        unnest(single_deaths) as death_share,
        generate_subscripts(single_people, 1) - 1 as position,
        len(single_people) // 2 as ages
    from {{ ref('popduck', 'network_populations') }}
    where is_within_limits
)

select
    population_id,
    family,
    if(position < ages, 'male', 'female') as sex,
    (position % ages)::integer as age,
    population_share,
    death_share
from cells
order by population_id, position
