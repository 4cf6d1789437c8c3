{{ config(materialized='view') }}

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

found as (
    select
        'filled' as severity,
        'special_population_found' as kind,
        projection,
        territory_id,
        year,
        format(
            '{} has about {:,.0f} more {} aged {}-{} than its other ages suggest, '
            || 'as with a prison or a campus. '
            || 'They are held at those ages. Give a special_population table if you know better.',
            territory_id, sum(people),
            case
                when count(distinct sex) = 2 then 'people'
                when min(sex) = 'male' then 'men'
                else 'women'
            end,
            min(age) // 5 * 5, max(age) // 5 * 5 + 4
        ) as message
    from ages
    where people > 0
    group by projection, territory_id, year
),

too_many as (
    select
        'suspicious' as severity,
        'special_exceeds_population' as kind,
        projection,
        territory_id,
        year,
        format(
            'The special population of {} has {:,.0f} more people than were counted at their sex and ages. '
            || 'Those are left out.',
            territory_id, sum(left_out)
        ) as message
    from held
    group by projection, territory_id, year
    having sum(left_out) >= 1
),

opening as (
    select
        'suspicious' as severity,
        'special_population_opens' as kind,
        projection,
        declared.territory_id,
        min(declared.year) as year,
        format(
            'A special population of {} is first given for {}, so it is added then. '
            || 'If it is there already, give it for {} too; if not, give 0.',
            declared.given_for_id, min(declared.year), projections.base_year
        ) as message
    from {{ ref('popduck', 'declared_special') }} as declared
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    group by projection, declared.territory_id, declared.given_for_id, declared.kind, projections.base_year
    having min(declared.year) between projections.base_year + 1 and any_value(projections.horizon)
),

notes as (
    select * from found
    union all by name
    select * from too_many
    union all by name
    select * from opening
)

select distinct
    *,
    'special_population' as input_table
from notes
