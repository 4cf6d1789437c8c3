select distinct
    projection,
    territory_id
from {{ ref('runs') }}
where has_rates
