select
    territory_id,
    year,
    ceil(population / {{ var('pupils_per_class') }})::integer as classrooms
from {{ source('popduck', 'school_age_population') }}
where series = 'municipal' and scenario = 'medium' and level = 'municipality' and ages = '6-11'
