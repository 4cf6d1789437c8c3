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
    coalesce(counted_on, reference_date, make_date(year, 1, 1)) as counted_on,
    reference_date is null and is_complete as is_january_count
from {{ source('popduck_input', 'population') }}
