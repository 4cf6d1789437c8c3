select
    projection,
    scenario,
    name,
    territory_id,
    year,
    extra_homes,
    persons_per_dwelling,
    extra_migrants,
    changes_rates,
    total_fertility,
    fertility_factor,
    mortality_factor
from {{ source('popduck_input', 'what_ifs') }}
