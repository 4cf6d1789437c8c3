select
    projection,
    scenario,
    territory_id,
    year,
    measure,
    asked,
    applied,
    is_met
from {{ ref('popduck', 'checked_assumptions') }}
order by projection, scenario, territory_id, measure, year
