select
    territory_id,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    subgroup,
    rate,
    file,
    place
from {{ source('popduck_input', 'fertility') }}
