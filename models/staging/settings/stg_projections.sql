select * replace (coalesce(scheduler, {{ quoted(var('popduck_scheduler', '')) }}) as scheduler)
from {{ source('popduck_input', 'projections') }}
