select * from {{ source('popduck_input', 'pyramid_years') }}
