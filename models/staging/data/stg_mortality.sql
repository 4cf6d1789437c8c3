select * from {{ source('popduck_input', 'mortality') }}
