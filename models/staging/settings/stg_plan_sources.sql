select
    projection,
    scenario,
    input_table,
    label,
    given_for_id,
    territory_id
from {{ source('popduck_input', 'plan_sources') }}
