select
    territory_id,
    scenario,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    subgroup,
    rate
from {{ source('popduck_input', 'assumed_fertility') }}
