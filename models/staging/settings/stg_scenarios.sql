select
    projection,
    scenario,
    parent_scenario,
    component,
    hypothesis,
    settings,
    labels
from {{ source('popduck_input', 'scenarios') }}
