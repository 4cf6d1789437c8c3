select * from {{ source('popduck_input', 'ledermann_coefficients') }}
