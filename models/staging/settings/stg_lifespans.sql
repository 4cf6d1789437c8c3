select
    territory_id,
    is_leaf,
    first_year,
    last_year,
    is_presumed_new
from {{ source('popduck_input', 'lifespans') }}
