select
    projection,
    territory_id,
    area_id
from {{ source('popduck_input', 'control_areas') }}
