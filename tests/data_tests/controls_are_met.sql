{{ config(description='After its base year, a controlled projection must meet its control by sex and age.') }}

{% call when_built() %}
with controlled as (
    select distinct
        pairs.projection,
        pairs.scenario,
        pairs.parent_scenario,
        projections.parent,
        members.area_id,
        projections.base_year,
        projections.open_age,
        projections.horizon
    from {{ ref('popduck', 'stg_scenarios') }} as pairs
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'projection_territories') }} as members using (projection)
    where projections.control is not null
),

areas as (
    select
        projection,
        scenario,
        territory_id as area_id,
        year,
        sex,
        population,
        ages
    from {{ ref('popduck', 'runs') }}
    where territory_id in (select controlled.area_id from controlled)
),

results as (
    select
        areas.*,
        controlled.open_age
    from areas
    inner join controlled using (projection, scenario, area_id)
    where areas.year > controlled.base_year
),

parent_runs as (
    select
        controlled.projection,
        controlled.scenario,
        areas.area_id,
        areas.year,
        areas.sex,
        unnest(range(len(areas.ages))) as age_from,
        unnest(range(len(areas.ages))) as age_to,
        unnest(coalesce(areas.ages, [areas.population])) as value
    from controlled
    inner join areas
        on controlled.parent = areas.projection and controlled.parent_scenario = areas.scenario
            and controlled.area_id = areas.area_id
),

stated as (
    select * from parent_runs
    union all by name
    select * exclude (measure, by_cohort) from {{ ref('popduck', 'control_counts') }}
    where measure = 'population'
),

detail as (
    select
        projection,
        scenario,
        area_id,
        year,
        bool_and(ages is not null) as has_ages,
        max(open_age) as open_age
    from results
    group by all
),

-- The control, at the detail that both have.
wanted as (
    select
        projection,
        scenario,
        area_id,
        year,
        if(detail.has_ages, stated.sex, null) as sex,
        if(detail.has_ages, least(coalesce(stated.age_to, 999), detail.open_age), 999) as age_to,
        min(coalesce(stated.age_from, 0)) as age_from,
        sum(stated.value) as population
    from stated
    inner join detail using (projection, scenario, area_id, year)
    group by all
)

select
    wanted.*,
    sum(coalesce(list_sum(results.ages[wanted.age_from + 1:wanted.age_to + 1]), results.population)) as found
from wanted
inner join results using (projection, scenario, area_id, year)
where coalesce(wanted.sex = results.sex, true)
group by all
having not coalesce(abs(found - wanted.population) <= 1e-6 + 1e-9 * wanted.population, false)
{% endcall %}
