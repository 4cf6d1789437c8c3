select
    territory_id,
    scenario,
    year,
    name,
    dwellings,
    probability,
    persons_per_dwelling,
    occupancy,
    delay,
    file,
    place
from {{ source('popduck_input', 'developments') }}
