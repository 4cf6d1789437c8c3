with starts as (
    select
        *,
        unnest(range(0, len(ages), 5))::integer as age_from
    from {{ ref('popduck', 'age_structures') }}
),

age_groups as (
    select
        series,
        scenario,
        territory_id,
        level,
        year,
        sex,
        age_from,
        max(case when age_from + 5 < len(ages) then age_from + 4 end) as age_to,
        sum(list_sum(list_slice(ages, age_from + 1, age_from + 5))) as population
    from starts
    group by series, scenario, territory_id, level, year, sex, age_from
)

select
    series,
    scenario,
    territory_id,
    level,
    year,
    sex,
    {{ age_label('age_from', 'age_to') }} as age,
    age_from,
    age_to,
    population,
    100
    * population
    / nullif(sum(population) over (partition by series, scenario, territory_id, level, year), 0)
        as percent,
    series || '/' || scenario as series_key
from age_groups
