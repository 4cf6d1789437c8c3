select
    projection,
    scenario,
    component,
    settings,
    is_kept
from {{ source('popduck_input', 'hypotheses') }}
