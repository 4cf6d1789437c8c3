select
    runs.projection,
    runs.scenario,
    school_id,
    runs.year,
    runs.pupils,
    runs.lower_80,
    runs.upper_80,
    schools.capacity,
    runs.chance_over_capacity,
    schools.name,
    schools.territory_id,
    runs.year <= runs.roll_year as is_counted,
    runs.projection || '/' || runs.scenario as series_key
from {{ ref('popduck', 'school_runs') }} as runs
inner join {{ ref('popduck', 'stg_schools') }} as schools using (school_id)
