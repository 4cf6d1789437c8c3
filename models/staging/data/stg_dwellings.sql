select * from {{ source('popduck_input', 'dwellings') }}
