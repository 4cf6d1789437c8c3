select
    projection,
    scenario,
    parent_scenario,
    component,
    hypothesis,
    is_zero,
    labels
from {{ source('popduck_input', 'scenarios') }}
