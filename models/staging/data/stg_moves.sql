select
    origin_id,
    destination_id,
    year,
    half,
    sex,
    age_from,
    age_to,
    by_cohort,
    migrants,
    is_margin,
    file,
    place
from {{ source('popduck_input', 'moves') }}
