select * from {{ source('popduck_input', 'developments') }}
