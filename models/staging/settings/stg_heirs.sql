select * from {{ source('popduck_input', 'heirs') }}
