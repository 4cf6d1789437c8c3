select
    territory_id,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    pupils,
    is_margin,
    file,
    place
from {{ source('popduck_input', 'enrolment') }}
