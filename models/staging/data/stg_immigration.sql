select * from {{ source('popduck_input', 'immigration') }}
