select * from {{ source('popduck_input', 'builders') }}
