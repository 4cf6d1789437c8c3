select * from {{ source('popduck_input', 'editions') }}
