select
    projection,
    component,
    name,
    calibrates,
    fit,
    otherwise,
    from_parent,
    takes_area_rates,
    infers_rates,
    is_flat
from {{ source('popduck_input', 'builders') }}
