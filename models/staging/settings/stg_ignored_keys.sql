select
    projection,
    place,
    message,
    severity,
    kind,
    file
from {{ source('popduck_input', 'ignored_keys') }}
