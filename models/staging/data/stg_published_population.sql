select
    projection,
    scenario,
    territory_id,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    population,
    is_margin,
    file,
    place
from {{ source('popduck_input', 'published_population') }}
