select * from {{ source('popduck_input', 'derived_rates') }}
