select * from {{ source('popduck_input', 'zones') }}
