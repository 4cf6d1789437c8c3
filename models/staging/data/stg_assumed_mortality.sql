select
    territory_id,
    scenario,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    subgroup,
    rate,
    probability
from {{ source('popduck_input', 'assumed_mortality') }}
