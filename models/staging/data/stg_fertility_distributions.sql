select
    mean_age,
    age_from,
    age_to,
    by_cohort,
    share,
    file,
    place
from {{ source('popduck_input', 'fertility_distributions') }}
