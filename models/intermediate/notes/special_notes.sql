with held as (
    select * from {{ ref('popduck', 'special_stocks') }}
    where scenario is null and is_base
),

ages as (
    select
        projection,
        territory_id,
        year,
        sex,
        unnest(range(len(found))) as age,
        unnest(found) as people
    from held
),

declared as (
    select
        projection,
        territory_id,
        given_for_id,
        min(year) as year
    from {{ ref('popduck', 'declared_special') }}
    group by projection, territory_id, given_for_id, kind
)

select
    'special_population_found' as wording,
    'special_population' as input_table,
    projection,
    territory_id,
    year,
    json_object(
        'people', sum(people), 'who', if(count(distinct sex) = 2, 'both', min(sex)),
        'youngest', min(age) // 5 * 5, 'oldest', max(age) // 5 * 5 + 4
    ) as figures
from ages
where people > 0
group by all
union all by name
select
    'special_exceeds_population' as wording,
    'special_population' as input_table,
    projection,
    territory_id,
    year,
    json_object('people', sum(left_out)) as figures
from held
group by all
having sum(left_out) >= 1
union all by name
select distinct
    'special_population_opens' as wording,
    'special_population' as input_table,
    projection,
    declared.territory_id,
    declared.year,
    json_object('given_for', declared.given_for_id, 'base_year', projections.base_year) as figures
from declared
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
where declared.year between projections.base_year + 1 and projections.horizon
