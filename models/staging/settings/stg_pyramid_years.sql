select
    projection,
    root_id,
    years
from {{ source('popduck_input', 'pyramid_years') }}
