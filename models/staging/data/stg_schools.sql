select * from {{ source('popduck_input', 'schools') }}
