with grades as (
    select
        * exclude (pupils),
        unnest(range(len(by_grade))) + first_grade as grade,
        unnest(by_grade) as pupils
    from {{ ref('popduck', 'school_runs') }}
)

select
    grades.projection,
    grades.scenario,
    school_id,
    grades.year,
    grades.grade::integer as grade,
    grades.pupils,
    schools.territory_id,
    grades.projection || '/' || grades.scenario as series_key
from grades
inner join {{ ref('popduck', 'stg_schools') }} as schools using (school_id)
where grades.pupils > 0
