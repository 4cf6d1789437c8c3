{{ config(materialized='popduck_table') }}

with schedules as (
    select * from {{ ref('popduck', 'schedules') }}
    where subgroup is not null
),

rates as (
    {{ rate_figures('schedules', ['territory_id', 'subgroup']) }}
)

select
    'observed' as series,
    'observed' as scenario,
    rates.territory_id,
    places.level,
    rates.year,
    rates.subgroup,
    rates.total_fertility,
    rates.mean_age_at_birth
from rates
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
union all
select
    projection as series,
    scenario,
    territory_id,
    level,
    year,
    subgroup,
    subgroup_fertility as total_fertility,
    subgroup_mean_age as mean_age_at_birth
from {{ ref('popduck', 'runs') }}
where subgroup is not null and subgroup_fertility is not null
order by all
