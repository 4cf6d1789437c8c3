select * from {{ source('popduck_input', 'households') }}
