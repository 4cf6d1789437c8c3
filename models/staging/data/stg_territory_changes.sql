select
    year,
    from_id,
    to_id,
    file,
    place
from {{ source('popduck_input', 'territory_changes') }}
