select
    territory_id,
    scenario,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    from_subgroup,
    to_subgroup,
    rate,
    probability
from {{ source('popduck_input', 'assumed_transitions') }}
