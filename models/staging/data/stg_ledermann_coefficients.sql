select
    sex,
    age,
    a0,
    a1,
    file,
    place
from {{ source('popduck_input', 'ledermann_coefficients') }}
