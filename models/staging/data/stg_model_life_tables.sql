select
    family,
    sex,
    level,
    age,
    mx,
    lx,
    person_years,
    file,
    place
from {{ source('popduck_input', 'model_life_tables') }}
