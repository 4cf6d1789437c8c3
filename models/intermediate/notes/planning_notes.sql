with projected as (
    select distinct
        projection,
        school_id,
        roll_year,
        odd_years,
        is_changing
    from {{ ref('popduck', 'school_runs') }}
    where year = roll_year
),

origins as (
    select distinct * exclude (school_id, is_changing) from projected
),

-- A school is noted in each projection that has other schools, or once if none has any.
left_out as (
    select
        origins.projection,
        origins.roll_year,
        schools.school_id,
        if(placed.school_id is null, 'schools_left_out-territory', 'schools_left_out-closed') as wording
    from {{ ref('popduck', 'stg_schools') }} as schools
    left join origins on true
    left join {{ ref('popduck', 'school_territories') }} as placed using (projection, school_id)
    anti join projected using (projection, school_id)
),

of_schools as (
    select
        if(projection is null, 'no_schools', wording) as wording,
        projection,
        json_object('schools', list(school_id order by school_id), 'roll_year', roll_year) as figures
    from left_out
    group by projection, roll_year, left_out.wording
    union all by name
    select
        'schools_changing' as wording,
        projection,
        json_object('schools', list(school_id order by school_id)) as figures
    from projected
    where is_changing
    group by projection
    union all by name
    select
        if(list_contains(odd_years, roll_year), 'odd_roll-last', 'odd_roll') as wording,
        projection,
        json_object('years', odd_years, 'roll_year', roll_year) as figures
    from origins
    where len(odd_years) > 0
    union all by name
    select
        'later_rolls' as wording,
        projection,
        json_object('roll_year', roll_year) as figures
    from origins
    where roll_year < (select max(rolls.year) from {{ ref('popduck', 'stg_school_rolls') }} as rolls)
    union all by name
    select
        'hidden_pupils' as wording,
        json_object('count', count(*), 'schools', list(distinct school_id order by school_id)) as figures
    from {{ ref('popduck', 'stg_school_rolls') }}
    where pupils is null
    having count(*) > 0
),

headship as (
    select
        members.projection,
        members.territory_id,
        counts.counted_in
    from {{ ref('popduck', 'projection_territories') }} as members
    left join {{ ref('popduck', 'counted_headship') }} as counts using (projection, territory_id)
    where exists (from {{ ref('popduck', 'stg_households') }})
),

rated as (
    select distinct
        projection,
        territory_id
    from {{ ref('popduck', 'derived_sources') }}
    where measure = 'households'
),

of_households as (
    select
        case
            when headship.counted_in is null then 'no_households'
            when rated.territory_id is not null then 'headship-rates'
            else 'headship'
        end as wording,
        projection,
        json_object(
            'count', count(*), 'example', min(territory_id),
            'years', list(distinct headship.counted_in order by headship.counted_in)
        ) as figures
    from headship
    left join rated using (projection, territory_id)
    where headship.counted_in is not null or rated.territory_id is null
    group by wording, projection
)

select
    *,
    'school_rolls' as input_table
from of_schools
where exists (from {{ ref('popduck', 'stg_projections') }})
union all by name
select
    *,
    'households' as input_table
from of_households
