select
    territory_id,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    rate,
    probability,
    file,
    place
from {{ source('popduck_input', 'mortality') }}
