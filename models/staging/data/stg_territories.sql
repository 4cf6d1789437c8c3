select * from {{ source('popduck_input', 'territories') }}
