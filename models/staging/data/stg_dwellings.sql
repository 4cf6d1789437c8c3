select
    territory_id,
    scenario,
    year,
    dwellings,
    file,
    place
from {{ source('popduck_input', 'dwellings') }}
