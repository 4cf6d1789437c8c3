select * from {{ source('popduck_input', 'study') }}
