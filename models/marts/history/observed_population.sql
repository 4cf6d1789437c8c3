with defaults as (
    select distinct
        source,
        territory_id,
        year
    from {{ ref('popduck', 'stocks') }}
    where is_default
)

select
    counts.territory_id,
    places.level,
    counts.year,
    counts.sex,
    {{ age_label('counts.age_from', 'counts.age_to') }} as age,
    counts.age_from,
    counts.age_to,
    counts.subgroup,
    nullif(counts.source, '') as source,
    defaults.year is not null as is_default_source,
    counts.is_summed,
    counts.value as population
from {{ ref('popduck', 'counts') }} as counts
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
left join defaults using (source, territory_id, year)
where counts.measure = 'population'
