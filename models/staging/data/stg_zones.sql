select
    zone_id,
    name,
    kind,
    territory_id,
    file,
    place
from {{ source('popduck_input', 'zones') }}
