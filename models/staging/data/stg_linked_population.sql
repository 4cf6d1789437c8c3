select
    territory_id,
    year,
    link,
    people,
    days_present,
    file,
    place
from {{ source('popduck_input', 'linked_population') }}
