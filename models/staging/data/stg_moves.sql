select * from {{ source('popduck_input', 'moves') }}
