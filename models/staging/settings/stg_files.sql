select * from {{ source('popduck_input', 'files') }}
