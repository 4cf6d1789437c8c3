select
    projection,
    decides,
    method,
    settings,
    weight,
    relative_error,
    array_to_string(origins, ', ') as origins
from {{ ref('popduck', 'small_area_plans') }}
where weight > 0
order by projection, candidate
