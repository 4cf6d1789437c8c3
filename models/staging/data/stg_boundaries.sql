select
    territory_id,
    wkt,
    geojson,
    attribution,
    longitude,
    latitude,
    is_merged
from {{ source('popduck_input', 'shapes') }}
