select
    territory_id,
    scenario,
    year,
    kind,
    sex,
    age_from,
    age_to,
    population,
    is_margin,
    file,
    place
from {{ source('popduck_input', 'special_population') }}
