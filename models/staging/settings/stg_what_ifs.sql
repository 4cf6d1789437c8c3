select * from {{ source('popduck_input', 'what_ifs') }}
