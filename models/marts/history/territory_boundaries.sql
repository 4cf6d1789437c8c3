select
    boundaries.territory_id,
    places.name,
    places.level,
    boundaries.geojson,
    boundaries.wkt,
    boundaries.longitude,
    boundaries.latitude,
    boundaries.is_merged,
    boundaries.attribution
from {{ ref('popduck', 'stg_boundaries') }} as boundaries
inner join {{ ref('popduck', 'places') }} as places on boundaries.territory_id = places.territory_id
