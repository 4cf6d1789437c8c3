select
    severity,
    kind,
    input_table,
    file,
    place,
    territory_id,
    year,
    message
from {{ source('popduck_input', 'notes') }}
