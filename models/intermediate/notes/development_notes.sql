with drawn as (
    select
        projection,
        territory_id,
        abs(sum(people)) as people
    from {{ ref('popduck', 'added_people') }}
    group by projection, scenario, territory_id
)

select
    case
        when sizes.dwellings_from_id is not null then 'household_size-dwellings'
        when sizes.household_size is not null then 'household_size-households'
        else 'household_size-guess'
    end as wording,
    'developments' as input_table,
    projection,
    territory_id,
    json_object('size', min(added.assumed_size), 'like', sizes.dwellings_from_id) as figures
from {{ ref('popduck', 'added_people') }} as added
inner join {{ ref('popduck', 'household_sizes') }} as sizes using (projection, scenario, territory_id)
where added.assumed_size is not null
group by wording, projection, territory_id, sizes.dwellings_from_id
union all by name
select
    'control_limits_homes' as wording,
    'developments' as input_table,
    projection,
    territory_id,
    json_object('people', max(people), 'rest', rest_of_area) as figures
from drawn
inner join {{ ref('popduck', 'controlled_members') }} using (projection, territory_id)
where people > 0.25 * rest_of_area
group by projection, territory_id, rest_of_area
