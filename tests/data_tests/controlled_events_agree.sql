{{ config(description='Under another projection, areas must have its births and no more than its deaths.') }}

{% call when_built() %}
-- This keeps births and deaths from being traded against the adjustment. Deaths may fall short, since a
-- cohort cannot lose more people than it has.
with areas as (
    select distinct
        members.projection,
        members.area_id,
        scenarios.scenario,
        projections.parent,
        scenarios.parent_scenario
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'stg_scenarios') }} as scenarios using (projection)
    where projections.control is not null and projections.projects = 'cohorts'
),

events as (
    select
        projection,
        scenario,
        territory_id as area_id,
        year,
        sex,
        sum(births) as births,
        sum(deaths) as deaths
    from {{ ref('popduck', 'runs') }}
    where births is not null and territory_id in (select areas.area_id from areas)
    group by all
)

select
    own.*,
    control.births as control_births,
    control.deaths as control_deaths
from areas
inner join events as own using (projection, scenario, area_id)
inner join events as control
    on areas.parent = control.projection and areas.parent_scenario = control.scenario
        and own.area_id = control.area_id and own.year = control.year and own.sex = control.sex
where abs(own.births - control.births) > 1e-4 + 1e-9 * control.births
    or own.deaths - control.deaths > 1e-4 + 1e-9 * control.deaths
{% endcall %}
