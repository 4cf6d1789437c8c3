select
    projection,
    territory_id,
    area_id as parent_id,
    year,
    population,
    area_population as parent_population,
    share,
    ratio
from {{ ref('popduck', 'observed_shares') }}
