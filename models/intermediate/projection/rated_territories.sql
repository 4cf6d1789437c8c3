select distinct
    projection,
    territory_id
from {{ ref('popduck', 'runs') }}
where has_rates
