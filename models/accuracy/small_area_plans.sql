select
    projection,
    method
from {{ source('input', 'projections') }}
where method not in ('components', 'shares')
