select
    projection,
    part_id,
    territory_id
from {{ source('popduck_input', 'heirs') }}
