with cells as (
    select * from {{ ref('popduck', 'age_structures') }}
    where subgroup is null and ages is not null
    union all by name
    select * from {{ ref('popduck', 'fact_rows') }}
),

-- The oldest group is 95+, so that every label has two digits and sorts as text.
placed as (
    select
        places.*,
        cells.year,
        cells.sex,
        places.reference_dates[list_position(places.years, cells.year)] as reference_date,
        case when len(cells.ages) > 1 then least(len(cells.ages) - 1, 95) // 5 * 5 end as last_group,
        list_resize(cells.ages, 101, 0) as ages
    from cells
    inner join {{ ref('popduck', 'fact_places') }} as places using (series, scenario, territory_id)
    where list_contains(places.years, cells.year)
),

age_groups as (
    select
        starts.age::integer as age_from,
        printf('%02d-%02d', age, age + 4) as label,
        case when age < 15 then '00-14' when age < 65 then '15-64' else '65+' end as broad_age_group,
        age + 1 as item
    from range(0, 100, 5) as starts (age)
    union all by name
    select 1 as item
)

select
    series || '/' || scenario as series_key,
    series,
    scenario,
    kind,
    is_headline,
    territory_id,
    name,
    level,
    parent_id,
    parent_name,
    tier_1_name,
    tier_2_name,
    tier_3_name,
    tier_4_name,
    year,
    reference_date,
    sex,
    case when age_from = last_group then age_from || '+' else label end as age_group,
    age_from,
    broad_age_group,
    -- Several times as fast as list_sum over a slice.
    ages[item] + ages[item + 1] + ages[item + 2] + ages[item + 3] + ages[item + 4]
    + case when age_from = 95 then ages[101] else 0 end as population
from placed
inner join age_groups on case when last_group is null then age_from is null else age_from <= last_group end
