select
    measure,
    territory_id,
    scenario,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    rate,
    file,
    place
from {{ source('popduck_input', 'derived_rates') }}
