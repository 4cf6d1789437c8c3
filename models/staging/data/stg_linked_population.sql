select * from {{ source('popduck_input', 'linked_population') }}
