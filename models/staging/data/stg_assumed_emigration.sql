select
    territory_id,
    scenario,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    subgroup,
    scope,
    migrants,
    rate,
    probability
from {{ source('popduck_input', 'assumed_emigration') }}
