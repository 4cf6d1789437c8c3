select * from {{ source('popduck_input', 'fertility') }}
