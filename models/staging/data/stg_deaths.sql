select * from {{ source('popduck_input', 'deaths') }}
