select * from {{ source('popduck_input', 'lifespans') }}
