select
    territory_id,
    year,
    marriages,
    is_margin,
    file,
    place
from {{ source('popduck_input', 'marriages') }}
