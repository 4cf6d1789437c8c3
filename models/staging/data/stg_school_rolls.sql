select * from {{ source('popduck_input', 'school_rolls') }}
