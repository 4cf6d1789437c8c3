select
    projection,
    territory_id,
    year,
    observed_births,
    expected_births
from {{ ref('popduck', 'idescat_births') }}
