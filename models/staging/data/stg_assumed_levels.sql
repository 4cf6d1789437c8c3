select
    territory_id,
    scenario,
    year,
    sex,
    subgroup,
    measure,
    value
from {{ source('popduck_input', 'assumed_levels') }}
