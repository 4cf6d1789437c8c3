select * from {{ source('popduck_input', 'scenarios') }}
