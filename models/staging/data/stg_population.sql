select
    territory_id,
    year,
    reference_date,
    sex,
    age_from,
    age_to,
    by_cohort,
    subgroup,
    population,
    is_margin,
    file,
    place,
    coalesce(source, '') as source,
    reference_date is null and is_complete as is_january_count
from {{ source('popduck_input', 'population') }}
