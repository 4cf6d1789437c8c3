select * from {{ source('popduck_input', 'model_life_tables') }}
