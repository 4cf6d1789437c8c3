select * from {{ source('popduck_input', 'past_parts') }}
