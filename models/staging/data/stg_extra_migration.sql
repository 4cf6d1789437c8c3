select
    territory_id,
    scenario,
    year,
    sex,
    age_from,
    age_to,
    migrants,
    is_margin,
    file,
    place
from {{ source('popduck_input', 'extra_migration') }}
