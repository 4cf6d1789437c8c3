select * from {{ source('popduck_input', 'fertility_distributions') }}
