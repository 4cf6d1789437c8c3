select
    territory_id,
    scenario,
    year,
    sex,
    subgroup,
    measure,
    value,
    file,
    place
from {{ source('popduck_input', 'assumed_levels') }}
