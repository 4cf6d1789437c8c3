{% call when_built() %}
{#-
    Whatever a constraint did, no woman bears more than a child a year. And a territory lives at least half as
    long as its control area, unless it was given death rates of its own.
-#}
with rates as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sex,
        total_fertility,
        life_expectancy
    from {{ ref('popduck', 'runs') }}
),

given as (
    select * from {{ ref('popduck', 'assumed_sources') }}
    where component = 'mortality'
),

controlled as (
    select
        rates.*,
        members.area_id
    from rates
    inner join {{ ref('popduck', 'projection_territories') }} as members using (projection, territory_id)
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    anti join {{ ref('popduck', 'stg_what_ifs') }} using (projection, scenario, territory_id)
    anti join given using (projection, scenario, territory_id)
    where projections.control is not null
)

select
    *,
    'more than a child a year, or a negative rate' as fault
from rates
where not total_fertility between 0 and 35 or life_expectancy < 0
union all by name
select
    controlled.* exclude (area_id),
    'a life half as long as in the control area' as fault
from controlled
inner join rates as areas
    on controlled.projection = areas.projection and controlled.scenario = areas.scenario
        and controlled.area_id = areas.territory_id and controlled.year = areas.year
        and controlled.sex = areas.sex
where controlled.life_expectancy < areas.life_expectancy / 2
{% endcall %}
