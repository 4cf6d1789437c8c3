{{ config(materialized='popduck_table') }}

select
    counts.measure as flow,
    counts.territory_id,
    places.level,
    counts.year,
    counts.sex,
    {{ age_label('counts.age_from', 'counts.age_to') }} as age,
    counts.age_from,
    counts.age_to,
    counts.by_cohort,
    counts.subgroup,
    counts.scope,
    counts.is_summed,
    counts.value as events
from {{ ref('popduck', 'counts') }} as counts
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
where counts.measure != 'population'
order by counts.territory_id, counts.year, flow, counts.sex, counts.age_from, counts.subgroup, counts.scope
