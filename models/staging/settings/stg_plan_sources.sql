select * from {{ source('popduck_input', 'plan_sources') }}
