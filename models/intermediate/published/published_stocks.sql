{{ config(materialized='popduck_table') }}

with cells as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sex,
        sum(population) as population,
        list(age_from order by age_from) filter (age_from is not null) as age_starts,
        list(age_to order by age_from) filter (age_from is not null) as age_ends,
        list(population order by age_from) filter (age_from is not null) as counts
    from {{ ref('popduck', 'stg_published_population') }}
    where not is_margin and population is not null
    group by all
),

-- Ages given for only one sex would pass for those of the whole population.
checked as (
    select
        *,
        bool_and(age_starts is not null) over (partition by projection, scenario, territory_id, year)
            as has_ages
    from cells
)

select
    projection as series,
    scenario,
    territory_id,
    places.level,
    year,
    sex,
    population,
    case when has_ages then age_starts end as age_starts,
    graduate(case when has_ages then age_starts end, age_ends, counts) as ages
from checked
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
order by series, scenario, territory_id, year, sex
