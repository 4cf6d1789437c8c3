select * from {{ source('popduck_input', 'births') }}
