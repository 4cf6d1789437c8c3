select * from {{ source('popduck_input', 'control_areas') }}
