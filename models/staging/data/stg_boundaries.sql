select * from {{ source('popduck_input', 'shapes') }}
