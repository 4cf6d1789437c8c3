select * from {{ source('popduck_input', 'emigration') }}
