select
    territory_id,
    name,
    level,
    parent_id,
    area_km2,
    partial,
    file,
    place
from {{ source('popduck_input', 'territories') }}
